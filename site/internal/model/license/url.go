package license

import (
	"regexp"
	"strings"
)

// urlForm matches the normal form of a URL, and captures it without its scheme and file type.
var urlForm = regexp.MustCompile(
	`^(?:https? )?(?:www )?(\w+ (?:org|com|net)\b.*?)(?: (?:legalcode|html?|txt|php|json))*$`)

// sites maps the start of a URL to the start of the licence name that its path completes. GNU's pages are absent,
// because the text of a licence does not say whether later versions apply.
var sites = map[string]string{
	"spdx org":                              "",
	"opensource org":                        "",
	"choosealicense com":                    "",
	"apache org":                            "apache",
	"mozilla org mpl":                       "mpl",
	"mozilla org en us mpl":                 "mpl",
	"eclipse org legal epl":                 "epl",
	"creativecommons org by":                "cc by",
	"creativecommons org publicdomain zero": "cc 0",
}

// pages holds the URLs whose path does not spell the name.
var pages = map[string]string{
	"boost org 1 0":                    "BSL-1.0",
	"eclipse org legal epl 10":         "EPL-1.0",
	"eclipse org legal epl 20":         "EPL-2.0",
	"eclipse org org documents edl 10": "BSD-3-Clause",
	"unlicense org":                    "Unlicense",
}

// lookupURL finds the licence at a well-known URL. It takes the normal form, which a URL keeps inside a LicenseRef.
func lookupURL(form string) (string, bool) {
	match := urlForm.FindStringSubmatch(form)
	if match == nil {
		return "", false
	}
	address := match[1]
	if pages[address] != "" {
		return pages[address], true
	}
	for site, start := range sites {
		path, found := strings.CutPrefix(address, site+" ")
		if !found {
			continue
		}
		name := strings.TrimSpace(start + " " + path)
		target, found := lookupSpelling(name)
		if found {
			return target, true
		}
		return lookupForm(withoutEcho(name))
	}
	return "", false
}
