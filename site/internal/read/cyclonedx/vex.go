package cyclonedx

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/tree"
)

var states = map[string]string{
	"exploitable":            sbom.Affected,
	"in_triage":              sbom.UnderInvestigation,
	"not_affected":           sbom.NotAffected,
	"false_positive":         sbom.NotAffected,
	"resolved":               sbom.Fixed,
	"resolved_with_pedigree": sbom.Fixed,
}

// decideKind tells a VEX document from an SBOM that has vulnerabilities. A VEX document
// lists nothing, or has no primary and lists only what its vulnerabilities affect.
func (r *reader) decideKind(root tree.Value, hasInventory bool) {
	affected, some, analysed := map[draft.ID]bool{}, false, false
	for v := range root.Items("vulnerabilities", "vulnerability") {
		some, analysed = true, analysed || v.Get("analysis").Str("state") != ""
		for target := range v.Items("affects", "target") {
			if id, ok := r.local(target.Str("ref")); ok {
				affected[id] = true
			}
		}
	}
	onlySubjects := analysed && len(r.Pending()) == 0
	for id := draft.Self + 1; id < r.Len() && onlySubjects; id++ {
		onlySubjects = affected[id] || id == r.primary
	}
	r.VEX = some && (!hasInventory || onlySubjects && r.primary < 0)
	r.OnlySubjects = onlySubjects && !r.VEX
}

func (r *reader) vulnerabilities(root tree.Value) {
	for v := range root.Items("vulnerabilities", "vulnerability") {
		analysis := v.Get("analysis")
		state := strings.ToLower(analysis.Str("state"))
		if state != "" ||
			slices.ContainsFunc([]string{"response", "responses", "justification", "detail"}, analysis.Has) {
			r.statements(v, state)
			continue
		}
		finding := sbom.Finding{Vulnerability: v.Str("id")}
		for rating := range v.Items("ratings", "rating") {
			finding.Severity = cmp.Or(finding.Severity, rating.Str("severity"))
		}
		for target := range v.Items("affects", "target") {
			finding.Refs = draft.Add(finding.Refs, target.Str("ref"))
		}
		r.Findings = append(r.Findings, finding)
	}
}

func advisory(v tree.Value) sbom.Advisory {
	a := sbom.Advisory{ID: v.Str("id"), Description: v.Str("description"),
		Discovered: v.Str("created"), Published: v.Str("published"), Updated: v.Str("updated")}
	a.References = draft.Add(nil, v.Get("source").Str("url"))
	for alias := range v.Items("references", "reference") {
		a.Aliases = draft.Add(a.Aliases, alias.Str("id"))
		a.References = draft.Add(a.References, alias.Get("source").Str("url"))
	}
	for link := range v.Items("advisories", "advisory") {
		a.References = draft.Add(a.References, link.Str("url"))
	}
	for rating := range v.Items("ratings", "rating") {
		a.Ratings = draft.Add(a.Ratings, sbom.Rating{Method: rating.Str("method"), Score: rating.Scalar("score"),
			Severity: rating.Str("severity"), Vector: rating.Str("vector"), Source: rating.Get("source").Str("name")})
	}
	for cwe := range v.Items("cwes", "cwe") {
		a.CWEs = draft.Add(a.CWEs, "CWE-"+strings.TrimPrefix(cwe.Digits(), "CWE-"))
	}
	return a
}

// statements adds the analysis of one vulnerability, and a statement of their own for
// the versions that have another status.
func (r *reader) statements(v tree.Value, state string) {
	analysis := v.Get("analysis")
	base := sbom.Statement{Advisory: r.AddAdvisory(advisory(v)), Status: states[state], Detail: analysis.Str("detail"),
		Time: r.Nanos(cmp.Or(analysis.Str("lastUpdated"), analysis.Str("firstIssued"), r.CreatedText, v.Str("updated"),
			v.Str("published")))}
	if state == "" {
		base.Status, base.Void = sbom.UnderInvestigation, "its analysis has no state"
	} else if base.Status == "" {
		r.Reportf("bad-value", "the analysis of %.60q has the unknown state %.40q", v.Str("id"), state)
		base.Status, base.Void = sbom.UnderInvestigation, "its state is none that CycloneDX has"
	}
	response := tree.Texts(analysis.List("response"))
	if v.Markup() {
		response = tree.Texts(analysis.Items("responses", "response"))
	}
	base.Remedy = cmp.Or(v.Str("recommendation"), v.Str("workaround"),
		strings.ReplaceAll(strings.Join(response, ", "), "_", " "))
	subjects := map[string][]sbom.Subject{}
	for target := range v.Items("affects", "target") {
		chain := r.chain(target.Str("ref"))
		versions := slices.Collect(target.Items("versions", "version"))
		if len(versions) == 0 {
			subjects[base.Status] = append(subjects[base.Status], sbom.About(chain...))
		}
		for _, version := range versions {
			own, status := slices.Clone(chain), statusOf(version, base.Status)
			if last := &own[len(own)-1]; version.Has("version") || version.Has("range") {
				last.Version, last.Range, last.OtherVersions = version.Str("version"), version.Str("range"), true
			}
			subjects[status] = append(subjects[status], sbom.About(own...))
		}
	}
	for _, status := range sbom.Statuses {
		s := base
		s.Status, s.Subjects = status, subjects[status]
		if status == base.Status {
			s.Justification = analysis.Str("justification")
		}
		if len(s.Subjects) > 0 || len(subjects) == 0 && status == base.Status {
			r.Statements = append(r.Statements, s)
		}
	}
}

// statusOf returns the status of an entry of versions, which the analysis does not
// override. One that states none takes that of the analysis, except for a range beside
// "resolved": the schema's default is "affected", and that is the range that needed the fix.
func statusOf(version tree.Value, analysis string) string {
	switch strings.ToLower(version.Str("status")) {
	case "affected":
		return sbom.Affected
	case "unaffected":
		if analysis == sbom.Fixed {
			return sbom.Fixed
		}
		return sbom.NotAffected
	case "":
		if analysis == sbom.Fixed && version.Has("range") {
			return sbom.Affected
		}
		return analysis
	}
	return sbom.UnderInvestigation
}

// chain returns what a ref names, within the document's primary.
func (r *reader) chain(ref string) []sbom.Identity {
	id, known := r.local(ref)
	own := draft.Identify(ref)
	switch {
	case known && id == r.primary:
		return []sbom.Identity{r.identity(id)}
	case known && id != draft.Self:
		// An element that was found by its purl has no ref of its own to be found by again.
		r.Element(id).Ref = cmp.Or(r.Element(id).Ref, ref)
		own = r.identity(id)
	case own.Link.Kind == sbom.Remote:
		return []sbom.Identity{own}
	case !own.Named() || own.Link.Kind == sbom.Global:
		own.Link = sbom.Link{Kind: sbom.Inherited, Ref: ref}
	}
	if r.VEX && r.primary < 0 {
		return []sbom.Identity{own}
	}
	return []sbom.Identity{r.identity(r.top()), own}
}

// identity names an element. A VEX document's elements stand for those of other documents.
func (r *reader) identity(id draft.ID) sbom.Identity {
	e := r.Element(id)
	own := draft.IdentityOf(e.Info)
	switch {
	case !r.VEX && id == r.top():
		return sbom.Identity{Name: strings.TrimSpace(e.Name + " " + e.Version), Link: sbom.Link{Kind: sbom.Local}}
	case !r.VEX && (!r.OnlySubjects || !own.Named()):
		return sbom.Identity{
			Name: strings.TrimSpace(e.Name + " " + e.Version),
			Link: sbom.Link{Kind: sbom.Local, Ref: e.Ref},
		}
	case own.Named():
	case id == r.primary || r.primary < 0:
		own.Link = sbom.Link{Kind: sbom.Project, Namespace: e.Group, Ref: e.Ref}
	}
	return own
}
