package pages

import (
	"cmp"
	"iter"
	"regexp"
	"slices"
	"strings"
	"time"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/read/formats"
	"sbomsite/site/internal/render/markup"
	"sbomsite/site/internal/render/urls"
)

// This file says what things are called, in views and in tables alike.

// short returns a version for a narrow place: of a digest, only the start.
func short(version string) string {
	if len(version) >= 40 && (purl.Digest(version) != "" || !purl.Ordered(version)) {
		return markup.Clip(version, strings.IndexByte(version, ':')+14)
	}
	return markup.Clip(version, 100)
}

// versionName is short, with words for no version.
func (r *Renderer) versionName(version string) string {
	if version == "" {
		return r.word("no_version")
	}
	return short(version)
}

type (
	documentNames struct{ page, title, format, date string }
	releaseNames  struct{ page, name, label, detail string }
)

// nameAll works out once what millions of rows say of documents and releases.
func (r *Renderer) nameAll() {
	for _, d := range r.Documents {
		r.documents = append(r.documents, documentNames{r.Of(d).Page(), d.Title(), formatName(d), d.Date()})
	}
	for _, release := range r.Releases {
		apart := join(release.Arch, r.twins[release])
		r.releases = append(r.releases, releaseNames{
			page:   urls.ReleasePage(release),
			name:   releaseName(release),
			label:  join(r.versionName(cmp.Or(release.Version, release.Documents[0].Date())), apart),
			detail: join(apart, release.Family.Qualifier),
		})
	}
}

// releaseLabel tells a release from the others of its family.
func (r *Renderer) releaseLabel(release *catalog.Release) string {
	return r.releases[release.Number].label
}

// findTwins returns, for each release that has the version and architecture of another, what
// tells it apart: the start of its digest, or else the hash in its address.
func findTwins(c *catalog.Catalog) map[*catalog.Release]string {
	twins := map[*catalog.Release]string{}
	for _, f := range c.Families {
		alike, key := map[[2]string]int{}, func(r *catalog.Release) [2]string {
			return [2]string{cmp.Or(r.Version, r.Documents[0].Date()), r.Arch}
		}
		for _, r := range f.Releases {
			alike[key(r)]++
		}
		for _, r := range f.Releases {
			if alike[key(r)] == 1 {
				continue
			}
			if root := c.Facts(r.Roots[0]); root != nil {
				twins[r] = digestOf(root.Main().Version)
			}
			if at := strings.LastIndex(r.Slug, "__"); twins[r] == "" && at > len(f.Slug) {
				twins[r] = r.Slug[at+2 : at+9]
			}
		}
	}
	return twins
}

// digestOf returns the start of the digest of an image that is known by a tag, or "".
func digestOf(v *catalog.Version) string {
	if v.Label == v.Version {
		return ""
	}
	_, digest, _ := strings.Cut(v.Version, ":")
	return "@" + digest[:min(len(digest), 7)]
}

// releaseHeading names a release in full, without saying its version twice.
func (r *Renderer) releaseHeading(release *catalog.Release) string {
	if release.NameHasVersion() {
		return join(release.Family.Name, join(release.Arch, r.twins[release]))
	}
	return release.Family.Name + " " + r.releaseLabel(release)
}

var wordStart = regexp.MustCompile(`([a-z])([A-Z])`)

// relation puts a relationship's name into words that read from parent to child, as the arrow
// beside them runs. So BUILD_TOOL_OF is "has build tool". Origin says whether the child is where
// the parent came from, as a source package also leads to what it builds.
func (r *Renderer) relation(name string, origin bool) string {
	if !origin && (name == "GENERATED_FROM" || name == "GENERATES" || name == "generates") {
		return r.word("builds")
	}
	if known, ok := r.relations.Load(name); ok {
		return known.(string)
	}
	words, reworded := r.labels.Relations[name]
	if !reworded && !strings.Contains(name, "SBOM") {
		words = strings.ToLower(spaced(wordStart.ReplaceAllString(name, "$1 $2")))
	}
	if rest, reversed := strings.CutSuffix(words, " of"); reversed && !reworded {
		words = r.word("has", rest)
	}
	words = markup.Clip(cmp.Or(words, name), 40)
	r.relations.Store(name, words)
	return words
}

func releaseName(r *catalog.Release) string {
	if r.NameHasVersion() {
		return r.Family.Name
	}
	return join(r.Family.Name, short(r.Version))
}

func (r *Renderer) releaseDetail(release *catalog.Release) string {
	return r.releases[release.Number].detail
}

// join puts a space between two texts, if there are two.
func join(a, b string) string {
	if a == "" || b == "" {
		return a + b
	}
	return a + " " + b
}

func formatName(d *catalog.Document) string {
	if d.Encoding == "cbor" {
		return "coSWID"
	}
	return join(formats.Named(d.Format).Title, markup.Clip(d.SpecVersion, 12))
}

func licenseName(l *catalog.License) string { return cmp.Or(l.Name, l.ID) }

// spaced makes words of an identifier such as not_affected.
func spaced(id string) string { return strings.ReplaceAll(id, "_", " ") }

// day returns the date of a time in Unix seconds, or "" for zero.
func day(seconds int64) string {
	if seconds == 0 {
		return ""
	}
	return time.Unix(seconds, 0).UTC().Format(time.DateOnly)
}

// arches lists the architectures of some things, which are in the order of their artifacts.
func arches[T any](things []T, arch func(T) string) string {
	if len(things) == 1 {
		return arch(things[0])
	}
	var names []string
	for _, thing := range things {
		if name := arch(thing); name != "" {
			names = append(names, name)
		}
	}
	return strings.Join(slices.Compact(names), ", ")
}

// maxLinkedLicenses keeps the links of one long expression from filling a page.
const maxLinkedLicenses = 12

// licenseParts yields a package's licence as it was written, in pieces of text. The piece that
// names a licence comes with the path of its page.
func (r *Renderer) licenseParts(n catalog.Node) iter.Seq2[string, string] {
	return func(yield func(text, path string) bool) {
		f, licensing := r.Facts(n), r.LicensingOf(n)
		field, _ := f.Licensing()
		if len(field) > markup.MaxText || len(licensing.Licenses) == 0 || len(licensing.Licenses) > maxLinkedLicenses {
			yield(f.Shown(field), "")
			return
		}
		for i, member := range licensing.Members {
			if i > 0 && !yield(", ", "") || !r.expressionParts(member, yield) {
				return
			}
		}
	}
}

func (r *Renderer) expressionParts(e catalog.Expression, yield func(text, path string) bool) bool {
	end := 0
	for _, mention := range e.Mentions {
		// One name can stand for several licences, such as a licence with its exception.
		before, label := " ", "("+licenseName(mention.License)+")"
		if mention.Start >= end {
			before, label = e.Text[end:mention.Start], mention.Label
		}
		if before != "" && !yield(before, "") || !yield(markup.Clip(label, 80), r.URLs.License(mention.License)) {
			return false
		}
		end = mention.End
	}
	return end == len(e.Text) || yield(e.Text[end:], "")
}
