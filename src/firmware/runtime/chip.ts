import * as ds from "@devicescript/core"

export function isRp2040(): boolean {
  return ds._dcfgString("archId").slice(0, 6) === "rp2040"
}
