package pages

import (
	"html/template"
	"slices"

	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/markup"
	"sbomsite/site/internal/render/theme"
	"sbomsite/site/internal/render/urls"
)

// VersionView is what is known of one version of a package.
type VersionView struct {
	Anchor string
	// OtherAnchors holds those of its other spellings.
	OtherAnchors []string
	Label        markup.Text
	About        VersionFacts
	// Picture is only drawn for the newest version, if it was made from or into another.
	Picture *Picture
	// Sections says where it is used, its vulnerabilities, its dependencies, where it came from, what was built
	// from it, its files and its documents.
	Sections []Section

	theme *theme.Theme `key:"-"`
}

// Facts is what the partial "version-facts" makes of About.
func (v VersionView) Facts() (template.HTML, error) { return v.theme.Partial("version-facts", v.About) }

// VersionFacts is what the documents say of a version. Where they differ, each answer is there.
type VersionFacts struct {
	// Digest is set for an image that is known by a tag.
	Digest   Value
	Epoch    markup.Text
	Licenses []LicenseText
	// Declared and Observed are set where they say more than Licenses.
	Declared, Observed                            *List
	Suppliers, Originators, Copyrights, Homepages *List
	// Releases holds those that the version is the subject of.
	Releases *List
}

// LicenseText is a licence as it was written, in pieces.
type LicenseText struct {
	Parts    []Value
	Evidence bool
}

func (p *page) version(v *catalog.Version) VersionView {
	anchor, lineage, holders := urls.Anchor(v.Version), v.Lineage(), v.HeldBy()
	view := VersionView{Anchor: anchor, Label: markup.Show(v.Label), About: p.versionFacts(v), theme: p.theme}
	for _, spelling := range v.Spellings {
		view.OtherAnchors = append(view.OtherAnchors, urls.Anchor(spelling))
	}
	// With no heritage a picture would only repeat a table, and that of an older version is seldom another.
	hasHeirs := slices.ContainsFunc(v.Artifacts, func(a *catalog.Artifact) bool { return len(a.Derived) > 0 })
	if v == v.Package.Versions[0] && (len(lineage) > 0 || hasHeirs) {
		view.Picture = p.versionPicture(v, anchor, lineage, holders)
	}
	for _, section := range []Section{
		usedTable.section(p, anchor+"--used", supportedFirst(p.Renderer, p.fold(holders, sameWay), span.Release)),
		verdictTable.section(p, anchor+"--vex", supportedFirst(p.Renderer, slices.Clone(p.VEX.Of(v)), releaseOf)),
		needsTable.section(p, anchor+"--needs", p.Needs(v)),
		neededByTable.section(p, anchor+"--needed-by", p.NeededBy(v)),
		originTable.section(p, anchor+"--origin", lineage),
		builtTable.section(p, anchor+"--built", derivedByVersion(v)),
		artifactTable.section(p, anchor+"--files", v.Artifacts),
		p.listedIn(anchor+"--sboms", v),
	} {
		if section.ID != "" {
			section.Minor = true
			view.Sections = append(view.Sections, section)
		}
	}
	return view
}

// maxAnswers bounds how many different answers are shown for one field.
const maxAnswers = 5

// answers returns the first facts to give each answer, but "no assertion".
func answers(v *catalog.Version, value func(*catalog.Facts) string) (found []*catalog.Facts) {
	for _, a := range v.Artifacts {
		for _, f := range a.Facts {
			text := value(f)
			same := func(other *catalog.Facts) bool { return value(other) == text }
			if text != "" && text != sbom.NoAssertion && len(found) <= maxAnswers && !slices.ContainsFunc(found, same) {
				found = append(found, f)
			}
		}
	}
	return found
}

func (p *page) versionFacts(v *catalog.Version) VersionFacts {
	facts := VersionFacts{Epoch: markup.Show(v.Epoch)}
	field := func(value func(*catalog.Facts) string) *List {
		return listOf(answers(v, value), maxAnswers, func(f *catalog.Facts) Value { return p.field(value(f)) })
	}
	if v.Label != v.Version {
		facts.Digest = code(v.Version)
	}
	licensed := answers(v, func(f *catalog.Facts) string {
		field, _ := f.Licensing()
		return field
	})
	for _, f := range licensed {
		facts.Licenses = append(facts.Licenses, p.licenseText(f))
	}
	facts.Declared = field(func(f *catalog.Facts) string {
		if f.Declared == f.License() {
			return ""
		}
		return f.Shown(sbom.Value(f.Declared))
	})
	facts.Observed = field(func(f *catalog.Facts) string {
		if _, evidence := f.Licensing(); evidence {
			return ""
		}
		return f.Shown(sbom.Value(f.Observed))
	})
	facts.Suppliers = field(func(f *catalog.Facts) string { return f.Supplier })
	facts.Originators = field(func(f *catalog.Facts) string { return f.Originator })
	facts.Copyrights = field(func(f *catalog.Facts) string { return f.Copyright })
	facts.Homepages = field(func(f *catalog.Facts) string { return sbom.Value(f.Homepage) })
	facts.Releases = listOf(p.ReleasesOf(v), 10, p.releaseValue)
	return facts
}

func (p *page) licenseText(f *catalog.Facts) (license LicenseText) {
	_, license.Evidence = f.Licensing()
	for text, path := range p.licenseParts(f.First) {
		switch {
		case path != "":
			license.Parts = append(license.Parts, p.linked(path, text, ""))
		case p.absence(text) != "":
			license.Parts = append(license.Parts, p.field(text))
		default:
			license.Parts = append(license.Parts, plain(text))
		}
	}
	return license
}

// samePath reports whether the paths to two items agree at each step.
func samePath(a, b catalog.Item, same func(x, y catalog.PathStep) bool) bool {
	var buffers [2][8]catalog.PathStep
	first, _ := a.Path(buffers[0][:])
	second, _ := b.Path(buffers[1][:])
	return slices.EqualFunc(first, second, same)
}

// sameWay reports whether two releases hold a version through the same packages, of whatever versions.
func sameWay(a, b catalog.Item) bool {
	return sameArch(a, b) && a.Mismatch() == b.Mismatch() && samePath(a, b, func(x, y catalog.PathStep) bool {
		return x.Version.Package == y.Version.Package && x.Arch == y.Arch
	})
}

// spanPath writes the path in a span's newest release, and says so if that of another differs.
func (c cell) spanPath(s span) {
	differs := func(other catalog.Item) bool {
		return sameArch(s.Item, other) && !samePath(s.Item, other, func(x, y catalog.PathStep) bool { return x == y })
	}
	if slices.ContainsFunc(s.through, differs) {
		c.Text(c.site.word("in_release", c.site.releaseLabel(s.Release()))).Raw(": ")
	}
	c.path(s.Item)
}

var usedTable = newTable("used", 100, spanColumns)

var spanColumns = columns[span]{
	"release": func(c cell, s span) {
		if s.oldest == s.Release() {
			c.release(s.oldest)
			return
		}
		c.releaseLink(s.oldest, c.site.releases[s.oldest.Number].name)
		c.Raw(" – ")
		c.releaseLink(s.Release(), c.site.releaseLabel(s.Release()))
		c.detail(s.oldest.Family.Qualifier)
		c.unsupported(s.Release())
	},
	"scope": func(c cell, s span) { c.itemScope(s.Item) },
	"path":  cell.spanPath,
}

var (
	needsTable    = newTable("needs", 50, dependencyColumns)
	neededByTable = newTable("needed_by", 50, dependencyColumns)
)

var dependencyColumns = columns[input.Dependency]{
	"package": func(c cell, d input.Dependency) { c.pkg(d.Version) },
	"version": func(c cell, d input.Dependency) { c.version(d.Version, "") },
	"stated_in": func(c cell, d input.Dependency) {
		var releases []*catalog.Release
		for _, document := range d.Documents {
			releases = append(releases, document.Releases...)
		}
		writeList(c, lists.Distinct(releases), 2, cell.release)
	},
}

var verdictTable = newTable("verdicts", 50, columns[*vex.Verdict]{
	"vulnerability": func(c cell, v *vex.Verdict) { c.vulnerability(v.Of) },
	"status":        cell.verdict,
	"in": func(c cell, v *vex.Verdict) {
		c.product(v.Product)
		if v.Absent != "" {
			c.line(c.site.word("only", v.Absent))
		}
	},
	"statement": func(c cell, v *vex.Verdict) { c.claim(v.Claim) },
})

var originTable = newTable("origin", 50, columns[catalog.Ancestor]{
	"package": func(c cell, a catalog.Ancestor) { c.artifact(a.Artifact) },
	"role": func(c cell, a catalog.Ancestor) {
		c.Text(c.site.word("role_of", c.site.roleName(a.Artifact), a.Heir.Version.Package.Name,
			c.site.roleName(a.Heir)))
	},
	"relationship": func(c cell, a catalog.Ancestor) { c.Quiet(c.site.relation(a.Relation, true)) },
	"download":     func(c cell, a catalog.Ancestor) { c.External(a.Purl.Get("download_url")) },
})

// built is the artifacts of one version that were made from another.
type built []catalog.Relative

var builtTable = newTable("built", 50, columns[built]{
	"package":       func(c cell, b built) { c.pkg(b[0].Version) },
	"version":       func(c cell, b built) { c.version(b[0].Version, "") },
	"architectures": func(c cell, b built) { c.Text(arches(b, func(r catalog.Relative) string { return r.Arch })) },
	"role":          func(c cell, b built) { c.Text(c.site.roleName(b[0].Artifact)) },
})

func derivedByVersion(v *catalog.Version) (groups []built) {
	for _, a := range v.Artifacts {
		for _, d := range a.Derived {
			if last := len(groups) - 1; last >= 0 && groups[last][0].Version == d.Version {
				groups[last] = append(groups[last], d)
			} else {
				groups = append(groups, built{d})
			}
		}
	}
	return groups
}

func (p *page) versionPicture(
	v *catalog.Version, anchor string, lineage []catalog.Ancestor, holders []catalog.Item,
) *Picture {
	g := newProvenance(anchor + "--used")
	for _, a := range slices.Backward(v.Artifacts) {
		g.current = g.artifact(a)
	}
	for _, a := range lineage {
		g.join(g.artifact(a.Artifact), g.artifact(a.Heir))
		g.more[roleOf(a.Artifact)] = anchor + "--origin"
	}
	for _, item := range holders {
		g.follow(g.release(p.Catalog, item.Release()), item)
	}
	for _, a := range v.Artifacts {
		for _, d := range a.Derived {
			g.join(g.artifact(a), g.artifact(d.Artifact))
			g.more[roleOf(d.Artifact)] = anchor + "--built"
		}
	}
	return p.picture(g)
}
