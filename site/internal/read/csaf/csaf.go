// Package csaf reads CSAF 2.0 VEX documents and advisories.
package csaf

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/tree"
	"sbomsite/site/internal/sbom"
)

// Is reports whether root is a CSAF document.
func Is(root tree.Value) bool { return root.Get("document").Has("csaf_version") }

type reader struct {
	*draft.Draft
	products map[string]*sbom.Identity
	// pairs maps the id of a relationship to its component's and its product's.
	pairs  map[string][2]string
	groups map[string][]string
}

// Read fills d from a CSAF document.
func Read(d *draft.Draft, root tree.Value) {
	document := root.Get("document")
	tracking := document.Get("tracking")
	d.Format, d.VEX, d.Name, d.Namespace = sbom.CSAF, true, document.Str("title"), tracking.Str("id")
	d.SetVersion(document.Str("csaf_version"), 2, 0)
	d.SetCreated(tracking.Str("current_release_date"))
	d.SetTLP(document.Get("distribution").Get("tlp").Str("label"))
	d.Authors = draft.Add(nil, document.Get("publisher").Str("name"))

	r := reader{Draft: d, products: map[string]*sbom.Identity{}, pairs: map[string][2]string{}, groups: map[string][]string{}}
	products := root.Get("product_tree")
	r.branches(products, sbom.Identity{})
	for v := range products.List("full_product_names") {
		r.product(v, sbom.Identity{})
	}
	for v := range products.List("relationships") {
		r.pairs[v.Get("full_product_name").Str("product_id")] = [2]string{v.Str("product_reference"), v.Str("relates_to_product_reference")}
	}
	for v := range products.List("product_groups") {
		r.groups[v.Str("group_id")] = tree.Texts(v.List("product_ids"))
	}
	for v := range root.List("vulnerabilities") {
		r.vulnerability(v)
	}
}

// branches walks the product tree, handing versions down to the leaves.
func (r *reader) branches(parent tree.Value, inherited sbom.Identity) {
	for branch := range parent.List("branches") {
		identity := inherited
		switch branch.Str("category") {
		case "product_version_range":
			identity.Range = branch.Str("name")
		case "product_version":
			identity.Version = branch.Str("name")
		}
		if product := branch.Get("product"); product.Exists() {
			r.product(product, identity)
		}
		r.branches(branch, identity)
	}
}

func (r *reader) product(v tree.Value, branch sbom.Identity) {
	helper := v.Get("product_identification_helper")
	purls := append(tree.Texts(helper.List("purls")), "")
	identity := draft.Identify(cmp.Or(helper.Str("purl"), purls[0]))
	identity.Name, identity.CPE, identity.Range = v.Str("name"), helper.Str("cpe"), branch.Range
	for uri := range helper.List("x_generic_uris") {
		identity.TagID = cmp.Or(identity.TagID, draft.Identify(uri.Str("uri")).TagID)
	}
	// A branch's name narrows a purl that has no version of its own. Red Hat
	// repeats the package's name there, which is no version.
	base, _, _ := strings.Cut(identity.Purl, "?")
	if version := strings.TrimPrefix(branch.Version, "v"); base != "" && !strings.Contains(base[strings.LastIndexByte(base, '/')+1:], "@") &&
		version != "" && version[0] >= '0' && version[0] <= '9' && !strings.HasSuffix(base, version) {
		identity.Version = branch.Version
	}
	r.products[v.Str("product_id")] = &identity
}

func (r *reader) identity(id string) *sbom.Identity {
	if r.products[id] == nil {
		r.Dangling(id)
		r.products[id] = &sbom.Identity{Name: id}
	}
	return r.products[id]
}

// subject resolves a product id. Of nested relationships it keeps the innermost
// component and its nearest product, which is the narrower claim.
func (r *reader) subject(id string) sbom.Subject {
	inner := func(id string) string {
		for range 8 {
			if pair, ok := r.pairs[id]; ok {
				id = pair[0]
			}
		}
		return id
	}
	if pair, ok := r.pairs[id]; ok {
		return sbom.Subject{Component: *r.identity(inner(pair[0])), Product: r.identity(inner(pair[1]))}
	}
	return sbom.Subject{Component: *r.identity(id)}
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
		if details := threat.Str("details"); threat.Str("category") == "impact" {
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

var statuses = [][2]string{
	{"first_affected", sbom.Affected}, {"known_affected", sbom.Affected}, {"last_affected", sbom.Affected},
	{"known_not_affected", sbom.NotAffected}, {"first_fixed", sbom.Fixed}, {"fixed", sbom.Fixed},
	{"under_investigation", sbom.UnderInvestigation},
}

func (r *reader) vulnerability(v tree.Value) {
	base := sbom.Statement{Vulnerability: v.Str("cve"), Description: v.Str("title"), Time: r.Nanos(r.CreatedText)}
	for id := range v.List("ids") {
		// A bare number, such as a bug's, means nothing without its system's name.
		if text := id.Str("text"); strings.Trim(text, "0123456789") == "" {
			base.Aliases = draft.Add(base.Aliases, strings.TrimSpace(id.Str("system_name")+" "+text))
		} else {
			base.Aliases = draft.Add(base.Aliases, text)
		}
	}
	if base.Vulnerability == "" {
		base.Vulnerability = cmp.Or(append(slices.Clone(base.Aliases), r.Namespace)...)
	}
	for note := range v.List("notes") {
		if note.Str("category") == "description" {
			base.Description = note.Str("text")
		}
	}
	all := r.notes(v)
	for _, status := range statuses {
		// Products with the same status and notes share one statement.
		at := map[notes]int{}
		for entry := range v.Get("product_status").List(status[0]) {
			id := entry.Text()
			n := *cmp.Or(all[id], &notes{})
			if _, ok := at[n]; !ok {
				s := base
				s.Status, s.Justification, s.Detail, s.Remedy, s.RemedyURL = status[1], n.justification, n.detail, n.remedy, n.url
				at[n], r.Statements = len(r.Statements), append(r.Statements, s)
			}
			r.Statements[at[n]].Subjects = append(r.Statements[at[n]].Subjects, r.subject(id))
		}
	}
}
