import { writeFileSync } from "node:fs"
import { join } from "node:path"
import { packageRoot } from "../../host/package.js"
import { byteWritersSource } from "./byte-writers.js"
import { SHAPES_FILE, stockShapesSource } from "./shapes-source.js"

// The last step of `npm run build`.
writeFileSync(join(packageRoot, "src/firmware/bus/gpio/byte-writers.generated.ts"), byteWritersSource())
writeFileSync(join(packageRoot, SHAPES_FILE), stockShapesSource())
