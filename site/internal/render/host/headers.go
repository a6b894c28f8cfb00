// Package host makes the files that configure a host, or that stand at well-known paths.
package host

import (
	"fmt"
	"path"
	"strings"

	"sbomsite/site/internal/read/formats"
	"sbomsite/site/internal/render/urls"
)

// The content security policies. Pages load only from their own origin, and a
// document opened in a browser can do nothing at all.
const (
	PagePolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; font-src 'self'; " +
		"connect-src 'self'; form-action 'self'; base-uri 'none'"
	DataPolicy = "default-src 'none'; sandbox"
)

const plainText = "text/plain; charset=utf-8"

// mediaTypes maps patterns with one * to types. No two patterns overlap, as hosts
// join the values of all the rules that match.
var mediaTypes = append(formatTypes(), [][2]string{
	{"data/*.yaml", "application/yaml"},
	{"data/*.yml", "application/yaml"},
	{"data/*.sha256", plainText},
	{"data/*.sha512", plainText},
	{"data/*.bz2", "application/x-bzip2"},
	{"data/*.zst", "application/zstd"},
	{"data/sbom/*.asc", "application/pgp-signature"},
	{"data/vex/*.asc", "application/pgp-signature"},
	{urls.ChecksumList + ".asc", "application/pgp-signature"},
	{urls.DerivedList + ".asc", "application/pgp-signature"},
	{urls.ChecksumList, plainText},
	{urls.DerivedList, plainText},
	{urls.PublicKey, "application/pgp-keys"},
	{"data/csaf/*.asc", "application/pgp-signature"},
	{urls.VEXArchive, "application/gzip"},
	{"products/*.sha256", plainText},
	{"products/*.sha512", plainText},
	{"products/*.asc", "application/pgp-signature"},
	{"products/*/feed.xml", "application/atom+xml"},
	{"feed.xml", "application/atom+xml"},
}...)

func formatTypes() (rules [][2]string) {
	for _, format := range formats.All {
		for _, rule := range format.MediaTypes {
			rules = append(rules, [2]string{"data/" + rule[0], rule[1]})
		}
	}
	return rules
}

// MediaType returns the type of a file of the site, or "" if its extension says.
func MediaType(name string) string {
	for _, rule := range mediaTypes {
		prefix, suffix, wild := strings.Cut(rule[0], "*")
		if name == rule[0] || wild && strings.HasPrefix(name, prefix) && strings.HasSuffix(name, suffix) {
			return rule[1]
		}
	}
	return ""
}

// Headers returns the _headers file of Cloudflare Pages and Netlify, for a site
// whose root is at basePath.
func Headers(basePath string) []byte {
	out := fmt.Appendf(nil,
		"%s*\n  Content-Security-Policy: %s; frame-ancestors 'none'\n  X-Content-Type-Options: nosniff\n  "+
			"Access-Control-Allow-Origin: *\n", basePath, PagePolicy)
	out = fmt.Appendf(out, "%s/*\n  Content-Security-Policy: %s\n", path.Join(basePath, "data"), DataPolicy)
	out = fmt.Appendf(out, "%ssearch/terms/*\n  Cache-Control: public, max-age=31536000, immutable\n", basePath)
	for _, rule := range mediaTypes {
		out = fmt.Appendf(out, "%s%s\n  Content-Type: %s\n", basePath, rule[0], rule[1])
	}
	return out
}
