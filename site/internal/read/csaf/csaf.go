// Package csaf reads CSAF 2.0 VEX documents and advisories.
package csaf

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/tree"
)

// Is reports whether root is a CSAF document.
func Is(root tree.Value) bool { return root.Get("document").Has("csaf_version") }

type reader struct {
	*draft.Draft
	document      tree.Value
	products      map[string]sbom.Identity
	relationships map[string]relationship
	groups        map[string][]string
}

// Read fills d from a CSAF document.
func Read(d *draft.Draft, root tree.Value) {
	document := root.Get("document")
	tracking := document.Get("tracking")
	d.Format, d.VEX, d.Name, d.Namespace = sbom.CSAF, true, document.Str("title"), tracking.Str("id")
	d.Revision, d.Draft = tracking.Scalar("version"), strings.EqualFold(tracking.Str("status"), "draft")
	d.SetVersion(document.Str("csaf_version"), 2, 0)
	d.SetCreated(tracking.Str("current_release_date"))
	d.SetTLP(document.Get("distribution").Get("tlp").Str("label"))
	d.Authors = draft.Add(nil, document.Get("publisher").Str("name"))
	d.Publisher = document.Get("publisher").Str("namespace")

	r := reader{Draft: d, document: document, products: map[string]sbom.Identity{},
		relationships: map[string]relationship{}, groups: map[string][]string{}}
	r.productTree(root.Get("product_tree"))
	for v := range root.List("vulnerabilities") {
		r.vulnerability(v)
	}
}

// notes is what a vulnerability says about one product beside its status.
type notes struct {
	justification, detail, remedy, url string
	fix                                bool
}

// each calls f with the notes of every product that an entry names.
func (r *reader) each(all map[string]*notes, entry tree.Value, f func(*notes)) {
	ids := tree.Texts(entry.List("product_ids"))
	for group := range entry.List("group_ids") {
		ids = append(ids, r.groups[group.Text()]...)
	}
	for _, id := range ids {
		if all[id] == nil {
			all[id] = &notes{}
		}
		f(all[id])
	}
}

func (r *reader) notes(v tree.Value) map[string]*notes {
	all := map[string]*notes{}
	for flag := range v.List("flags") {
		r.each(all, flag, func(n *notes) { n.justification = flag.Str("label") })
	}
	for threat := range v.List("threats") {
		if details := threat.Str("details"); threat.Str("category") == "impact" && !isSeverity(details) {
			r.each(all, threat, func(n *notes) { n.detail = details })
		}
	}
	for remedy := range v.List("remediations") {
		details, url, fix := remedy.Str("details"), remedy.Str("url"), remedy.Str("category") == "vendor_fix"
		r.each(all, remedy, func(n *notes) {
			if n.remedy == "" || fix && !n.fix {
				n.remedy, n.url, n.fix = details, url, fix
			}
		})
	}
	return all
}

// statuses maps the lists of product_status. A recommended version has the fix; it comes
// last, as it counts only for a product that is in no other list.
var statuses = [][2]string{
	{"first_affected", sbom.Affected}, {"known_affected", sbom.Affected}, {"last_affected", sbom.Affected},
	{"known_not_affected", sbom.NotAffected}, {"first_fixed", sbom.Fixed}, {"fixed", sbom.Fixed},
	{"under_investigation", sbom.UnderInvestigation}, {"unknown", sbom.UnderInvestigation}, {"recommended", sbom.Fixed},
}

func (r *reader) vulnerability(v tree.Value) {
	base := sbom.Statement{Advisory: r.AddAdvisory(r.advisory(v)), Time: r.Nanos(r.CreatedText)}
	all, listed, before := r.notes(v), map[string]bool{}, len(r.Statements)
	for _, status := range statuses {
		// Products with the same status and notes share one statement.
		at := map[notes]int{}
		for entry := range v.Get("product_status").List(status[0]) {
			id := entry.Text()
			if status[0] == "recommended" && listed[id] {
				continue
			}
			listed[id] = true
			n := *cmp.Or(all[id], &notes{})
			if _, ok := at[n]; !ok {
				s := base
				s.Status = status[1]
				s.Justification = n.justification
				s.Detail = n.detail
				s.Remedy = n.remedy
				s.RemedyURL = n.url
				at[n], r.Statements = len(r.Statements), append(r.Statements, s)
			}
			r.Statements[at[n]].Subjects = append(r.Statements[at[n]].Subjects, r.subject(id))
		}
	}
	if len(r.Statements) == before {
		base.Status, base.Void = sbom.UnderInvestigation, "the advisory gives no product a status"
		r.Statements = append(r.Statements, base)
	}
}

func (r *reader) advisory(v tree.Value) sbom.Advisory {
	a := sbom.Advisory{
		ID:          v.Str("cve"),
		Description: v.Str("title"),
		Severity:    r.document.Get("aggregate_severity").Str("text"),
		Discovered:  v.Str("discovery_date"),
		Published:   v.Str("release_date"),
		Updated:     r.CreatedText,
	}
	for id := range v.List("ids") {
		// A bare number, such as a bug's, means nothing without its system's name.
		text := id.Str("text")
		if text != "" && strings.Trim(text, "0123456789") == "" {
			text = strings.TrimSpace(id.Str("system_name") + " " + text)
		}
		a.Aliases = draft.Add(a.Aliases, text)
	}
	if a.ID == "" && len(a.Aliases) > 0 {
		a.ID = a.Aliases[0]
	}
	for note := range v.List("notes") {
		if note.Str("category") == "description" {
			a.Description = note.Str("text")
		}
	}
	// The document's rating is that of its worst vulnerability. Red Hat gives each its own.
	for threat := range v.List("threats") {
		if details := threat.Str("details"); threat.Str("category") == "impact" && isSeverity(details) {
			a.Severity = details
			break
		}
	}
	a.CWEs = draft.Add(nil, v.Get("cwe").Str("id"))
	for link := range v.List("references") {
		a.References = draft.Add(a.References, link.Str("url"))
	}
	for score := range v.List("scores") {
		for _, key := range []string{"cvss_v3", "cvss_v2"} {
			if cvss := score.Get(key); cvss.Exists() {
				a.Ratings = draft.Add(a.Ratings, sbom.Rating{
					Method:   "CVSS " + cvss.Scalar("version"),
					Score:    cvss.Scalar("baseScore"),
					Severity: cvss.Str("baseSeverity"),
					Vector:   cvss.Str("vectorString"),
				})
			}
		}
	}
	return a
}

func isSeverity(text string) bool {
	return slices.Contains([]string{"low", "moderate", "medium", "important", "high", "critical"},
		strings.ToLower(text))
}
