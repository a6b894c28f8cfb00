// Package buildinfo says which version of sbomsite is running.
package buildinfo

import "runtime/debug"

// Release is the version that the binary was built as. The command sets it at its start.
var Release string

// Version returns Release, or else the module's version, or else "devel".
func Version() string {
	if Release != "" {
		return Release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Path == "sbomsite" && info.Main.Version != "" &&
		info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
