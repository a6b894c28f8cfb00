package read

import (
	"io"
	"regexp"
)

// A package is a tar or zip that is one piece of software or one document. An SBOM in
// it was put there for whoever installs it, and not to be published here.
var (
	packageName = regexp.MustCompile(`(?i)\.([jwea]ar|[hj]pi|whl|egg|conda|s?nupkg|vsix|msix|appx|apk|aab|ipa|xpi|` +
		`gem|crate|epub|(doc|xls|ppt)[xm]|od[tspg]|pkg\.tar\.\w+)$`)
	// packageEntry tells a zip that is a package under another name.
	packageEntry = regexp.MustCompile(
		`^(META-INF/MANIFEST\.MF|\[Content_Types\]\.xml|AndroidManifest\.xml|mimetype|[^/]+\.dist-info/WHEEL)$`)
)

// asPackage has the entries only searched. They get a quota of their own, so that the
// classes of a jar do not count against the archive around it.
func (w *walker) asPackage() {
	w.isPackage, w.quota = true, NewQuota(w.quota.limits)
}

// search notes the first entry of a package that is an SBOM.
func (w *walker) search(name string, r io.Reader) {
	if w.embedded != "" || !namedLikeSBOM(name) && !dataName.MatchString(name) {
		return
	}
	isMarked := marked(r, w.quota)
	if isMarked || NamesSBOM(name) {
		w.embedded = name
	}
}

func (w *walker) skipPackage() error {
	if w.embedded == "" {
		return &Skipped{Reason: "it is a package or an office document, with no SBOM in it"}
	}
	return &Skipped{Lookalike: true,
		Reason: "it is a package, which is not read as a folder; to publish its SBOM, unpack " + w.embedded}
}
