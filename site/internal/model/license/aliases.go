package license

import "strings"

// successors holds the deprecated ids that are not replaced by merely adding -only or -or-later.
var successors = map[string]string{
	"BSD-2-Clause-FreeBSD":             "BSD-2-Clause-Views",
	"BSD-2-Clause-NetBSD":              "BSD-2-Clause",
	"bzip2-1.0.5":                      "bzip2-1.0.6",
	"eCos-2.0":                         "GPL-2.0-or-later WITH eCos-exception-2.0",
	"GPL-2.0-with-autoconf-exception":  "GPL-2.0-only WITH Autoconf-exception-2.0",
	"GPL-2.0-with-bison-exception":     "GPL-2.0-only WITH Bison-exception-2.2",
	"GPL-2.0-with-classpath-exception": "GPL-2.0-only WITH Classpath-exception-2.0",
	"GPL-2.0-with-font-exception":      "GPL-2.0-only WITH Font-exception-2.0",
	"GPL-2.0-with-GCC-exception":       "GPL-2.0-only WITH GCC-exception-2.0",
	"GPL-3.0-with-autoconf-exception":  "GPL-3.0-only WITH Autoconf-exception-3.0",
	"GPL-3.0-with-GCC-exception":       "GPL-3.0-only WITH GCC-exception-3.1",
	"Nokia-Qt-exception-1.1":           "Qt-LGPL-exception-1.1",
	"Nunit":                            "zlib-acknowledgement",
	"StandardML-NJ":                    "SMLNJ",
	"wxWindows":                        "LGPL-2.0-or-later WITH WxWindows-exception-3.1",
}

// current returns what replaces a deprecated id, or else the id.
func current(id string) string {
	if successors[id] != "" {
		return successors[id]
	}
	if !isDeprecated(id) {
		return id
	}
	base, hasPlus := strings.CutSuffix(id, "+")
	if hasPlus {
		return base + "-or-later"
	}
	only, found := Listed(id + "-only")
	if found {
		return only
	}
	return id
}

// debianNames are exact where their normal form is not: Debian's "LGPL-2" is 2.0, while Fedora's "LGPLv2" may be 2.1.
var debianNames = map[string]string{"lgpl-2": "LGPL-2.0-only"}

// commonNames holds the names whose normal form is that of neither the id nor the full name.
var commonNames = map[string][]string{
	"0BSD":              {"Zero-Clause BSD"},
	"AGPL-3.0-or-later": {"AGPL (>= 3)"},
	"Apache-1.1":        {"ASL 1.1"},
	"Apache-1.0":        {"ASL 1.0"},
	"Apache-2.0":        {"ASL 2.0", "ALv2", "ASF 2.0", "Apache Public License 2.0"},
	"BSD-2-Clause":      {"2-Clause BSD", "Two-Clause BSD", "Simplified BSD", "BSD Simplified"},
	"BSD-3-Clause": {
		"3-Clause BSD", "Three-Clause BSD", "BSD-3", "New BSD", "BSD New", "Modified BSD", "Revised BSD",
		"BSD 3-Clause New License", "BSD 3-Clause Revised License",
		// The Eclipse Distribution License is this text with Eclipse's name filled in, and has no id of its own.
		"EDL 1.0",
	},
	"BSD-4-Clause":            {"4-Clause BSD", "Original BSD"},
	"BSL-1.0":                 {"Boost", "Boost 1.0", "Boost Software", "Boost Software License 1.0 (BSL-1.0)"},
	"CC0-1.0":                 {"CC0", "CC0 1.0 Universal", "CC0 1.0 Universal (CC0 1.0) Public Domain Dedication"},
	"Classpath-exception-2.0": {"Classpath exception", "GNU Classpath exception"},
	"GPL-2.0-or-later":        {"GPL (>= 2)"},
	"GPL-3.0-or-later":        {"GPL (>= 3)"},
	"HPND":                    {"Historical Permission Notice and Disclaimer (HPND)"},
	"ISC":                     {"ISC License (ISCL)"},
	"LGPL-2.1-or-later":       {"LGPL (>= 2.1)"},
	"LGPL-3.0-or-later":       {"LGPL (>= 3)"},
	"MIT":                     {"Expat", "MIT/Expat", "Expat/MIT"},
	"MIT-0":                   {"MIT No Attribution License (MIT-0)"},
	"OFL-1.1":                 {"SIL OFL 1.1", "SIL Open Font License 1.1 (OFL-1.1)"},
	"Zlib":                    {"zlib/libpng"},
}
