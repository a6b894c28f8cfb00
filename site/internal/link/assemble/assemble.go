// Package assemble writes a release and all that it links to as one SBOM.
package assemble

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"

	"sbomsite/internal/buildinfo"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/license"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/slug"
)

const derivedNote = "Derived by sbomsite from the linked SBOMs named in this document. Those are the authoritative " +
	"ones."

// Assembly is a release, flattened and ready to be written in either format.
type Assembly struct {
	*catalog.Flat
	catalog *catalog.Catalog
	release *catalog.Release
	// infos holds the merged facts by part index.
	infos []sbom.Info
}

// New flattens a release.
func New(c *catalog.Catalog, r *catalog.Release) *Assembly {
	a := &Assembly{Flat: c.Flatten(r), catalog: c, release: r}
	a.Documents = slices.SortedFunc(slices.Values(a.Documents), func(x, y *catalog.Document) int {
		return strings.Compare(x.ID, y.ID)
	})
	for _, part := range a.Parts {
		info := *catalog.Merge(part.Facts)
		info.Name = cmp.Or(info.Name, "(unnamed)")
		a.infos = append(a.infos, info)
	}
	root := &a.infos[0]
	root.Name, root.Version, root.CPEs = r.Family.Name, r.Version, r.CPEs
	return a
}

// id is the same for the same sources, and changes when any of them does.
func (a *Assembly) id(format string) uuid.UUID {
	parts := []string{"sbomsite", buildinfo.Version(), format, a.release.Slug}
	for _, d := range a.Documents {
		parts = append(parts, d.ID)
	}
	return uuid.NewSHA1(uuid.NameSpaceURL, []byte(strings.Join(parts, "\n")))
}

// created is that of the latest source, as the clock would not be reproducible.
func (a *Assembly) created() string {
	var latest int64
	for _, d := range a.Documents {
		latest = max(latest, d.Created)
	}
	return time.Unix(latest, 0).UTC().Format(time.RFC3339)
}

func ref(p *catalog.Part) string { return "Package-" + strconv.Itoa(p.Index) }

// locator returns a URI for a source document.
func locator(d *catalog.Document) string {
	if serial, ok := strings.CutPrefix(sbom.Serial(d.Namespace), "urn:uuid:"); ok && d.Format == sbom.CycloneDX &&
		uuid.Validate(serial) == nil {
		if revision, err := strconv.Atoi(d.Revision); err == nil && revision > 0 {
			return "urn:cdx:" + serial + "/" + strconv.Itoa(revision)
		}
	}
	if strings.HasPrefix(d.Namespace, "http") && !strings.ContainsFunc(d.Namespace, func(r rune) bool {
		return r <= ' ' || r > '~' || strings.ContainsRune(`"#<>\^{}|[]`+"`", r)
	}) {
		return d.Namespace
	}
	return "urn:sha256:" + d.ID
}

// algorithms gives each hash that both formats have its length in hex digits, and
// its names in SPDX and CycloneDX.
var algorithms = map[string]struct {
	digits    int
	spdx, cdx string
}{
	"md5":         {32, "MD5", "MD5"},
	"sha1":        {40, "SHA1", "SHA-1"},
	"sha256":      {64, "SHA256", "SHA-256"},
	"sha384":      {96, "SHA384", "SHA-384"},
	"sha512":      {128, "SHA512", "SHA-512"},
	"sha3-256":    {64, "SHA3-256", "SHA3-256"},
	"sha3-384":    {96, "SHA3-384", "SHA3-384"},
	"sha3-512":    {128, "SHA3-512", "SHA3-512"},
	"blake2b-256": {64, "BLAKE2b-256", "BLAKE2b-256"},
	"blake2b-384": {96, "BLAKE2b-384", "BLAKE2b-384"},
	"blake2b-512": {128, "BLAKE2b-512", "BLAKE2b-512"},
	"blake3":      {64, "BLAKE3", "BLAKE3"},
}

// hashes returns the first well-formed hash in each algorithm.
func hashes(info *sbom.Info) (valid []sbom.Hash) {
	for _, h := range info.Hashes {
		if len(h.Value) == algorithms[h.Algorithm].digits && strings.Trim(h.Value, "0123456789abcdef") == "" &&
			!slices.ContainsFunc(valid, func(v sbom.Hash) bool { return v.Algorithm == h.Algorithm }) {
			valid = append(valid, h)
		}
	}
	return valid
}

// expression rewrites a part's licence in SPDX syntax, and calls define with each
// LicenseRef in it. Ids of different documents cannot clash, as each ends in a
// hash of its text.
func (a *Assembly) expression(p *catalog.Part, text string, define func(sbom.LicenseText)) string {
	if !sbom.Stated(text) {
		return text
	}
	var source *catalog.Document
	var texts []sbom.LicenseText
	for i, f := range slices.Backward(p.Facts) {
		field, _ := f.Licensing()
		if text == f.Concluded || text == f.Declared || slices.Contains(f.Members(field), text) || text == field {
			source, texts = a.catalog.DocumentOf(p.Nodes[i]), f.Texts
		}
	}
	return catalog.ParseLicense(source, text).SPDX(func(t license.Term) string {
		stated, _ := source.Definition(t)
		if at := slices.IndexFunc(texts, func(l sbom.LicenseText) bool { return l.ID == t.Written }); at >= 0 {
			stated = texts[at]
		}
		own := sbom.LicenseText{Name: t.ID, Text: sbom.Value(stated.Text)}
		own.ID = "LicenseRef-" + strings.Replace(slug.Keyed(t.ID, t.Key+"\n"+own.Text), "__", "-", 1)
		define(own)
		return own.ID
	})
}

// useOf returns what a build edge's target serves, as far as the source says.
func useOf(e catalog.PartEdge) sbom.Mark {
	switch relation := strings.ToLower(e.Relation); {
	case strings.Contains(relation, "test"):
		return sbom.Test
	case strings.HasPrefix(relation, "dev_"), strings.Contains(relation, "(development)"):
		return sbom.Development
	}
	for _, f := range e.To.Facts {
		if f.Mark.ForBuild() {
			return f.Mark
		}
	}
	return sbom.Excluded
}
