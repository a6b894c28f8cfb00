package license

import (
	"strings"

	"github.com/google/licenseclassifier/v2/assets"
)

// textFiles names the licences whose standard text we give. The module is made for recognising
// texts, so it has several variants of each, and for rarer licences only some project's own.
var textFiles = map[string]string{
	"Apache-2.0": "pristine", "BSD-2-Clause": "pristine", "BSD-3-Clause": "pristine", "BSD-3-Clause-Clear": "pristine",
	"BSD-4-Clause": "pristine", "BSL-1.0": "pristine", "ISC": "pristine", "LGPL-3.0": "pristine", "MIT": "pristine",
	"MPL-2.0": "pristine", "Zlib": "pristine",
	"GPL-2.0": "a", "LGPL-2.1": "a",
	"AGPL-3.0": "license", "Artistic-2.0": "license", "CC0-1.0": "license", "CDDL-1.0": "license",
	"CDDL-1.1": "license",
	"EPL-1.0":  "license", "EPL-2.0": "license", "GPL-1.0": "license", "GPL-3.0": "license", "LGPL-2.0": "license",
	"MPL-1.1": "license", "Unlicense": "license",
}

// StandardText returns the text of a licence on the SPDX list, or "" if we have none.
func StandardText(id string) string {
	id = strings.TrimSuffix(strings.TrimSuffix(id, "-only"), "-or-later")
	if textFiles[id] == "" {
		return ""
	}
	text, _ := assets.ReadLicenseFile("License/" + id + "/" + textFiles[id] + ".txt")
	return strings.Trim(string(text), "\n")
}

// Address returns where the SPDX list has a licence.
func Address(id string) string { return "https://spdx.org/licenses/" + id + ".html" }
