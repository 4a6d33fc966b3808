export { wiringSvg } from "./diagram.js"
export { wiringText } from "./text.js"
