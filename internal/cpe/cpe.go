// Package cpe compares CPE names, whether written as 2.2 URIs or 2.3 strings.
package cpe

import (
	"net/url"
	"strings"
)

// Fields returns part, vendor, product, version and the rest in lower case.
// "Any" is the empty string, and is dropped from the end.
func Fields(name string) []string {
	name = strings.ToLower(name)
	var fields []string
	if rest, ok := strings.CutPrefix(name, "cpe:2.3:"); ok {
		for field := range strings.SplitSeq(strings.ReplaceAll(rest, `\:`, "\x00"), ":") {
			fields = append(fields, strings.ReplaceAll(strings.ReplaceAll(field, `\`, ""), "\x00", ":"))
		}
	} else if rest, ok := strings.CutPrefix(name, "cpe:/"); ok {
		for field := range strings.SplitSeq(rest, ":") {
			if decoded, err := url.PathUnescape(field); err == nil {
				field = decoded
			}
			fields = append(fields, field)
		}
	}
	for i, field := range fields {
		if field == "*" {
			fields[i] = ""
		}
	}
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields
}
