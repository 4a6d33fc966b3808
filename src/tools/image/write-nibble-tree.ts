import { writeFileSync } from "node:fs"
import { join } from "node:path"
import { packageRoot } from "../../host/package.js"
import { NIBBLE_TREE_FILE, nibbleTreeSource } from "./nibble-tree.js"

// The last step of `npm run build`. It is a file on disk, since users' own DeviceScript projects import it.
writeFileSync(join(packageRoot, NIBBLE_TREE_FILE), nibbleTreeSource())
