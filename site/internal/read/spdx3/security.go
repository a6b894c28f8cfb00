package spdx3

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/tree"
)

// statuses maps the types of the security profile's VEX relationships.
var statuses = map[string]string{
	"affects":               sbom.Affected,
	"doesNotAffect":         sbom.NotAffected,
	"fixedIn":               sbom.Fixed,
	"underInvestigationFor": sbom.UnderInvestigation,
}

// secure returns a property of the security profile, which some writers leave the prefix off.
func secure(v tree.Value, key string) tree.Value {
	if v.Has("security_" + key) {
		return v.Get("security_" + key)
	}
	return v.Get(key)
}

// security reads the assessments, whether they are alone or inside an SBOM.
func (r *reader) security() {
	var assessments []tree.Value
	amended := map[string]bool{}
	for _, o := range r.objects {
		switch name := local(o.Str("relationshipType")); {
		case o.class == "Vulnerability":
			r.Vulnerable = true
		case statuses[name] != "":
			assessments = append(assessments, o.Value)
		case name == "amendedBy":
			amended[r.id(o.Get("from"))] = true
		}
	}
	if len(assessments) == 0 {
		return
	}
	r.decideKind(assessments)
	advisories := map[string]int{}
	for _, v := range assessments {
		vulnerability := r.id(v.Get("from"))
		if _, known := advisories[vulnerability]; !known {
			advisories[vulnerability] = r.AddAdvisory(r.advisory(v.Get("from")))
		}
		s := r.statement(v)
		s.Advisory = advisories[vulnerability]
		if amended[r.id(v)] && r.id(v) != "" {
			s.Void = "a later assessment amends it"
		}
		r.Statements = append(r.Statements, s)
	}
	r.ratings(advisories)
}

// decideKind tells a VEX document from an SBOM that has assessments.
func (r *reader) decideKind(assessments []tree.Value) {
	assessed := map[string]bool{}
	for _, v := range assessments {
		assessed[r.id(secure(v, "assessedElement"))] = true
		for product := range v.List("to") {
			assessed[r.id(product)] = true
		}
	}
	onlySubjects := !slices.ContainsFunc(r.Pending(), func(e sbom.Edge) bool { return e.Kind != sbom.Unrelated })
	for _, o := range r.objects {
		if strings.HasSuffix(o.class, "Package") && !assessed[r.id(o.Value)] {
			onlySubjects = false
		}
	}
	r.VEX = onlySubjects &&
		(len(r.Primaries) == 0 || !slices.ContainsFunc(r.objects, func(o object) bool { return o.class == "Sbom" }))
	r.OnlySubjects = onlySubjects && !r.VEX
}

func (r *reader) statement(v tree.Value) sbom.Statement {
	text := func(key string) string { return secure(v, key).Text() }
	s := sbom.Statement{
		Status:        statuses[local(v.Str("relationshipType"))],
		Justification: snakeCase(local(text("justificationType"))),
		Detail:        cmp.Or(text("impactStatement"), text("statusNotes")),
		Remedy:        text("actionStatement"),
		Time: r.Nanos(
			cmp.Or(text("modifiedTime"), text("publishedTime"), r.resolve(v.Get("creationInfo")).Str("created"),
				r.CreatedText),
		),
	}
	if when := cmp.Or(text("withdrawnTime"), v.Str("endTime")); when != "" {
		s.Void = "it was withdrawn on " + when
	}
	for product := range v.List("to") {
		chain := []sbom.Identity{r.identity(product)}
		// What an SBOM says of one of its packages holds for its own build of it.
		if chain[0].Link.Kind == sbom.Local {
			chain = slices.Insert(chain, 0, sbom.Identity{Name: r.Name, Link: sbom.Link{Kind: sbom.Local}})
		}
		if part := secure(v, "assessedElement"); part.Exists() {
			chain = append(chain, r.identity(part))
		}
		s.Subjects = append(s.Subjects, sbom.About(chain...))
	}
	return s
}

func snakeCase(word string) string {
	var b strings.Builder
	for _, r := range word {
		if unicode.IsUpper(r) {
			b.WriteByte('_')
		}
		b.WriteRune(unicode.ToLower(r))
	}
	return b.String()
}

// identity names an element. A VEX document's elements stand for those of other documents.
func (r *reader) identity(v tree.Value) sbom.Identity {
	ref := r.id(v)
	id, known := r.Lookup(ref)
	if !known || !r.byID[ref].Exists() {
		own := draft.Identify(ref)
		own.Link = sbom.Link{Kind: sbom.Global, Ref: ref}
		return own
	}
	info := r.Element(id).Info
	own := draft.IdentityOf(info)
	if r.VEX || r.OnlySubjects && own.Named() {
		own.Link = sbom.Link{Kind: sbom.Global, Ref: ref}
		return own
	}
	return sbom.Identity{
		Name: strings.TrimSpace(info.Name + " " + info.Version),
		Link: sbom.Link{Kind: sbom.Local, Ref: ref},
	}
}

func (r *reader) advisory(ref tree.Value) sbom.Advisory {
	v := r.resolve(ref)
	a := sbom.Advisory{Description: cmp.Or(v.Str("description"), v.Str("summary")),
		Published: secure(v, "publishedTime").Text(), Updated: secure(v, "modifiedTime").Text()}
	for id := range v.List("externalIdentifier") {
		switch local(id.Str("externalIdentifierType")) {
		case "cve":
			a.ID = cmp.Or(a.ID, id.Str("identifier"))
			fallthrough
		case "securityOther":
			a.Aliases = draft.Add(a.Aliases, id.Str("identifier"))
			a.References = draft.Add(a.References, tree.Texts(id.Any("identifierLocator"))...)
		}
	}
	// A name may be an id or a title. A vulnerability that is only referred to has its IRI.
	name := v.Str("name")
	if !v.IsObject() {
		name = r.id(ref)[strings.LastIndexAny(r.id(ref), "/#")+1:]
	}
	if len(a.Aliases) > 0 && strings.Contains(name, " ") {
		name = ""
	}
	a.ID = cmp.Or(append([]string{a.ID, name}, a.Aliases...)...)
	for link := range v.List("externalRef") {
		for _, locator := range tree.Texts(link.Any("locator")) {
			if local(link.Str("externalRefType")) == "cwe" {
				a.CWEs = draft.Add(a.CWEs, cweOf(locator))
			} else {
				a.References = draft.Add(a.References, locator)
			}
		}
	}
	return a
}

// cweOf returns the id in a link such as https://cwe.mitre.org/data/definitions/79.html.
func cweOf(locator string) string {
	return "CWE-" + strings.TrimPrefix(strings.TrimSuffix(locator[strings.LastIndexByte(locator, '/')+1:], ".html"),
		"CWE-")
}

// ratings adds the CVSS assessments to the vulnerabilities, which are given by their ids.
func (r *reader) ratings(advisories map[string]int) {
	for _, o := range r.objects {
		version, isCVSS := strings.CutPrefix(strings.TrimSuffix(o.class, "VulnAssessmentRelationship"), "CvssV")
		if at, known := advisories[r.id(o.Get("from"))]; isCVSS && known {
			r.Advisories[at].Ratings = draft.Add(r.Advisories[at].Ratings, sbom.Rating{Method: "CVSS " + version,
				Score: secure(o.Value, "score").Digits(), Severity: local(secure(o.Value, "severity").Text()),
				Vector: secure(o.Value, "vectorString").Text()})
		}
	}
}
