/** The package's version, where firmware can see it. A test keeps the two equal. */
export const FIRMWARE_VERSION = "0.2.0"
