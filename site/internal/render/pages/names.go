package pages

import (
	"cmp"
	"iter"
	"slices"
	"strings"
	"time"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/read/formats"
	"sbomsite/site/internal/render/markup"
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

// releaseLabel tells a release from the others of its family.
func (r *Renderer) releaseLabel(release *catalog.Release) string {
	version := release.Version
	if version == "" {
		version = release.Documents[0].Date()
	}
	return join(r.versionName(version), release.Arch)
}

func releaseName(r *catalog.Release) string { return join(r.Family.Name, short(r.Version)) }

func releaseDetail(r *catalog.Release) string { return join(r.Arch, r.Family.Qualifier) }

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
