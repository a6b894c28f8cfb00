package pages

import (
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/render/markup"
)

// cell writes into a cell of a long table. This file has what several tables show.
type cell struct {
	*markup.Builder
	site *Renderer
}

// detail writes a quiet text after what is there, if there is any text.
func (c cell) detail(text string) {
	if text != "" {
		c.Space().Quiet(text)
	}
}

// line writes a quiet text on a line of its own.
func (c cell) line(text string) { c.Raw("<div>").Quiet(text).Raw("</div>") }

// flag writes a tag after what is there, if it is set.
func (c cell) flag(set bool, class, word string) {
	if set {
		c.Space().Tag(class, c.site.word(word))
	}
}

func (c cell) count(key string, n int) { c.Text(c.site.count(key, n)) }

// maxListBytes bounds a list in one cell.
const maxListBytes = 30 << 10

// writeList writes up to limit things, each on its own line, and counts the rest.
func writeList[T any](c cell, things []T, limit int, write func(cell, T)) {
	start := c.Len()
	for i, thing := range things {
		if i == limit || c.Len()-start > maxListBytes {
			c.Quiet(c.site.word("and_more", markup.Number(len(things)-i)))
			return
		}
		c.Raw("<div>")
		write(c, thing)
		c.Raw("</div>")
	}
}

func (c cell) text(text string) { c.Text(text) }
func (c cell) code(text string) { c.Code(text) }

// field writes a text field, keeping "no assertion" and "none" apart.
func (c cell) field(text string) {
	if words := c.site.absence(text); words != "" {
		c.Filler(words)
	} else {
		c.Text(text)
	}
}

// pkg links a package's name to one of its versions.
func (c cell) pkg(v *catalog.Version) { c.Link(c.site.URLs.Version(v), v.Package.Name) }

// artifact writes a linked name, with version and architecture.
func (c cell) artifact(a *catalog.Artifact) {
	c.pkg(a.Version)
	c.Space()
	c.version(a.Version, a.Arch)
}

// version writes a version, with some architectures and what else tells it from its like.
func (c cell) version(v *catalog.Version, arches string) {
	c.Text(short(v.Label))
	c.detail(join(arches, digestOf(v)))
}

// releaseLink links a text to a release.
func (c cell) releaseLink(r *catalog.Release, text string) {
	c.Link(c.site.releases[r.Number].page, text)
}

func (c cell) release(r *catalog.Release) {
	c.releaseLink(r, c.site.releases[r.Number].name)
	c.detail(c.site.releaseDetail(r))
	c.unsupported(r)
}

func (c cell) document(d *catalog.Document) {
	names := &c.site.documents[d.Number]
	c.Link(names.page, names.title)
}

// license writes a package's licence as it was written, with each licence in it linked.
func (c cell) license(n catalog.Node) {
	for text, path := range c.site.licenseParts(n) {
		if path == "" {
			c.field(text)
		} else {
			c.Link(path, text)
		}
	}
	_, evidence := c.site.Facts(n).Licensing()
	c.flag(evidence, "", "evidence")
}

// path writes the way from a release to an item.
func (c cell) path(item catalog.Item) {
	var buffer [8]catalog.PathStep
	steps, cut := item.Path(buffer[:])
	if len(steps) == 0 {
		c.Quiet(c.site.word("release_itself"))
	}
	if cut {
		c.Raw("… ")
	}
	for i, step := range steps {
		c.Raw("<i>").Text(c.site.relation(step.Relation, step.Origin)).Raw("</i> ")
		if i < len(steps)-1 {
			c.artifact(step.Artifact)
		} else {
			c.Text(step.Version.Package.Name)
			c.detail(step.Arch)
		}
		c.flag(step.Mismatch || cut && i == 0 && item.Mismatch(), "warn", "checksum_mismatch")
		c.Space()
	}
}

func (c cell) scope(s catalog.Scope) { c.Tag(s.String(), c.site.word(s.String())) }

// itemScope writes how a release holds an item.
func (c cell) itemScope(item catalog.Item) {
	c.scope(item.Scope())
	c.flag(item.Optional(), "", "optional")
}

// heldBy counts the releases that hold a version, by scope.
func (c cell) heldBy(v *catalog.Version) {
	var counts [catalog.Scopes]int
	for item := range v.Holders() {
		counts[item.Scope()]++
	}
	for scope := range catalog.Scopes {
		if counts[scope] > 0 {
			c.Tag(scope.String(), c.site.count(scope.String(), counts[scope])).Space()
		}
	}
}

func (c cell) completeness(claim sbom.Completeness) {
	if claim <= sbom.Unknown {
		c.Filler(c.site.word("unknown"))
	} else {
		c.Text(c.site.word(claim.String()))
	}
}
