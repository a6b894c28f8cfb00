// Package sbomsite holds the default templates, static files and content of a
// site. The generator is package site, and the command is cmd/sbomsite.
package sbomsite

import "embed"

// Defaults has the folders templates, static and content. A publisher can
// override any file in them.
//
//go:embed templates static content
var Defaults embed.FS
