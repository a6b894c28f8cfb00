package api

import (
	"slices"

	"sbomsite/site/internal/catalog"
	"sbomsite/site/internal/layout"
)

func sorted(texts []string) []string {
	slices.Sort(texts)
	return slices.Compact(texts)
}

// NewPackage describes a package.
func NewPackage(s *layout.Site, p *catalog.Package) Package {
	out := Package{Purl: p.Purl, Name: p.Name, Ecosystem: p.Ecosystem, Page: layout.PackagePage(p), Versions: make([]Version, len(p.Versions))}
	for i, v := range p.Versions {
		out.Versions[i] = newVersion(s, v)
	}
	return out
}

func newVersion(s *layout.Site, v *catalog.Version) Version {
	out := Version{Version: v.Version, Anchor: v.Anchor, Documents: make([]string, 0, len(v.Nodes)), Upstream: []Ancestor{},
		Products: make([]Use, len(v.Uses)), Vulnerabilities: []Statement{}}
	if v.Label != v.Version {
		out.Label = v.Label
	}
	for _, a := range v.Artifacts {
		merged := a.Merged()
		out.Purls, out.CPEs = append(out.Purls, merged.Purls...), append(out.CPEs, merged.CPEs...)
		for _, hash := range merged.Hashes {
			out.Hashes = append(out.Hashes, Hash{hash.Algorithm, hash.Value, a.Arch})
		}
		for _, f := range a.Facts {
			if license := f.License(); license != "" {
				out.Licenses = append(out.Licenses, license)
			}
			if f.Supplier != "" {
				out.Suppliers = append(out.Suppliers, f.Supplier)
			}
		}
	}
	out.Purls, out.CPEs, out.Licenses, out.Suppliers = list(sorted(out.Purls)), sorted(out.CPEs), sorted(out.Licenses), sorted(out.Suppliers)
	for _, n := range v.Nodes {
		out.Documents = append(out.Documents, s.DocumentOf(n).ID)
	}
	out.Documents = slices.Compact(out.Documents)
	for _, ancestor := range v.Lineage() {
		out.Upstream = append(out.Upstream, Ancestor{newRef(ancestor.Artifact, ancestor.Facts[0]), ancestor.Relation, ancestor.Depth})
	}
	steps := make([]Step, 0, 4*len(v.Uses))
	for i, use := range v.Uses {
		r, item := use.Release, use.Item()
		out.Products[i] = Use{Name: r.Family.Name, Version: r.Version, CPEs: list(r.CPEs), Kind: r.Kind(), Scope: item.Scope().String(),
			Mismatch: item.Mismatch(), Page: layout.ReleaseFile(r, layout.Page)}
		start := len(steps)
		steps, out.Products[i].Cut = appendPath(append(steps, Step{Name: r.Family.Name, Version: r.Version, Arch: r.Arch}), item)
		out.Products[i].Path = steps[start:]
	}
	for _, verdict := range s.VEX.Of(v) {
		out.Vulnerabilities = append(out.Vulnerabilities, Statement{ID: verdict.Of.ID, Claim: newClaim(verdict.Claim),
			Product: holder(verdict.Holder), Arches: verdict.Arches(), API: layout.VulnerabilityAPI(verdict.Of)})
	}
	return out
}

// newRef names an artifact by the first purl that one entry gives it.
func newRef(a *catalog.Artifact, f *catalog.Facts) Ref {
	ref := Ref{Name: a.Version.Package.Name, Version: a.Version.Version, API: layout.PackageAPI(a.Version.Package.Stem)}
	if len(f.Names) > 0 {
		ref.Purl = f.Names[0].Text
	}
	return ref
}

func appendPath(steps []Step, item catalog.Item) ([]Step, bool) {
	var buffer [8]catalog.PathStep
	path, cut := item.Path(buffer[:])
	for _, step := range path {
		steps = append(steps, Step{step.Version.Package.Name, step.Version.Label, step.Arch, step.Relation, step.Mismatch})
	}
	return steps, cut
}
