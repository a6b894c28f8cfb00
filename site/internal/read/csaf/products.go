package csaf

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"sbomsite/internal/cpe"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/tree"
)

// relationship is a product that is one product in, on or with another.
type relationship struct {
	part, whole string
	installed   bool
	// own is what the relationship's own helper says.
	own sbom.Identity
}

func (r *reader) productTree(products tree.Value) {
	r.branches(products, branch{})
	for v := range products.List("full_product_names") {
		r.products[v.Str("product_id")] = identify(v, branch{})
	}
	for v := range products.List("relationships") {
		name := v.Get("full_product_name")
		r.relationships[name.Str("product_id")] = relationship{
			part:      v.Str("product_reference"),
			whole:     v.Str("relates_to_product_reference"),
			installed: strings.HasPrefix(v.Str("category"), "installed_"),
			own:       helper(name),
		}
	}
	for v := range products.List("product_groups") {
		r.groups[v.Str("group_id")] = tree.Texts(v.List("product_ids"))
	}
}

// branch is what the branches above a product say of it.
type branch struct{ version, within, patch, arch, doubt string }

// branches walks the product tree, and hands what each branch says down to the leaves.
// The names of vendors, families and products narrow nothing that a helper does not.
func (r *reader) branches(parent tree.Value, inherited branch) {
	for v := range parent.List("branches") {
		b, name := inherited, v.Str("name")
		switch category := v.Str("category"); category {
		case "product_version_range":
			b.within = name
		case "product_version":
			b.version = name
		case "service_pack", "patch_level":
			b.patch = strings.TrimSpace(b.patch + " " + name)
		case "architecture":
			b.arch = name
		case "host_name", "language", "specification", "platform":
			b.doubt = "the " + strings.ReplaceAll(category, "_", " ") + " " + name
		}
		if product := v.Get("product"); product.Exists() {
			r.products[product.Str("product_id")] = identify(product, b)
		}
		r.branches(v, b)
	}
}

// helper reads a product's product_identification_helper.
func helper(product tree.Value) sbom.Identity {
	h := product.Get("product_identification_helper")
	purls := append(tree.Texts(h.List("purls")), "")
	id := draft.Identify(cmp.Or(h.Str("purl"), purls[0]))
	id.Name, id.CPE = product.Str("name"), h.Str("cpe")
	for v := range h.List("x_generic_uris") {
		other := draft.Identify(v.Str("uri"))
		id.TagID, id.Link = cmp.Or(id.TagID, other.TagID), cmp.Or(id.Link, other.Link)
	}
	for url := range h.List("sbom_urls") {
		id.Link = cmp.Or(id.Link, sbom.Link{Kind: sbom.Remote, Namespace: url.Text()})
	}
	for file := range h.List("hashes") {
		for hash := range file.List("file_hashes") {
			id.AddHash(hash.Str("algorithm"), hash.Str("value"))
		}
	}
	for _, key := range []string{"model_numbers", "serial_numbers", "skus"} {
		if len(tree.Texts(h.List(key))) > 0 {
			id.Doubt = "some " + strings.ReplaceAll(key, "_", " ")
		}
	}
	return id
}

var (
	// stream matches the module stream in Red Hat's "nodejs:18/nodejs.src".
	stream = regexp.MustCompile(`^([\w.+-]+:[\w.+-]+)/`)
	// trailingVersion matches the version at the end of a product's name, with any word that makes it a bound.
	trailingVersion = regexp.MustCompile(
		`(?i)(,|\s(?:[<>=–-]+|through|to|until|before|after|since|from|below|above|and|or))?\s(v?\d+\.\d\S*)$`)
	// namedNumber matches a word of a name that may be a version.
	namedNumber  = regexp.MustCompile(`\s[<>=vV]*\d+(\.\S*)?(\s|$)`)
	everyVersion = regexp.MustCompile(`(?i)^(\*|all|any|(all|any) versions?)$`)
	namesAll     = regexp.MustCompile(`(?i)\b(all|any) versions?\)?$`)
)

// identify joins what a product's helper and the branches above it say.
func identify(product tree.Value, b branch) sbom.Identity {
	id := helper(product)
	p, hasPurl := purl.Read(id.Purl)
	name := cpe.Parse(id.CPE)
	id.Range, id.Doubt = b.within, cmp.Or(id.Doubt, b.doubt)
	if everyVersion.MatchString(id.Range) {
		id.Range = "vers:all/*"
	}
	if p.Get("arch") == "" && p.Digest() == "" && b.arch != "" && hasPurl {
		id.Arch = b.arch
	} else if b.arch != "" && !hasPurl {
		id.Doubt = cmp.Or(id.Doubt, "the architecture "+b.arch)
	}
	if m := stream.FindStringSubmatch(b.version); m != nil && p.Type == "rpm" {
		id.Module = m[1]
	}
	if name.Update() == "" && !strings.ContainsAny(p.Version, "-_ ") {
		id.Patch = b.patch
	}
	// A helper's own version is more exact than the name of a branch.
	if p.Version != "" || id.Version != "" || name.Version() != "" && !hasPurl {
		return id
	}
	version := withoutName(b.version, cmp.Or(p.Name, name.Product()))
	// A name that may speak of versions, and does not plainly give one, clears none and is affected in all.
	var vague bool
	switch m := trailingVersion.FindStringSubmatch(id.Name); {
	case b.within != "":
	case b.version != "":
		vague = version == "" && strings.Contains(b.version, " ") && !namesAll.MatchString(b.version) &&
			!strings.EqualFold(b.version, cmp.Or(p.Name, name.Product()))
	case m != nil && m[1] == "":
		version = m[2]
	default:
		vague = namedNumber.MatchString(id.Name)
	}
	if vague && (hasPurl || name.Product() != "") {
		id.Doubt = cmp.Or(id.Doubt, "the versions that the name "+cmp.Or(b.version, id.Name)+" means")
	}
	switch {
	case everyVersion.MatchString(version):
	case purl.IsRange(version) || strings.HasPrefix(version, "vers:"):
		id.Range = version
	default:
		id.Version = version
	}
	return id
}

// withoutName returns the version in the name of a product_version branch, or "". Red Hat
// has the package's name there, as in "389-ds-base.src" or "rhel9/toolbox".
func withoutName(text, name string) string {
	at := strings.LastIndex(strings.ToLower(text), strings.ToLower(name))
	sameLength := len(strings.ToLower(text)) == len(text)
	startsWord := sameLength && (at == 0 || at > 0 && strings.ContainsAny(text[at-1:at], "/:.@ "))
	if name == "" || !startsWord {
		return text
	}
	rest := text[min(at+len(name), len(text)):]
	if !strings.ContainsAny(rest, "0123456789") ||
		slices.Contains([]string{".x86_64", ".aarch64", ".i686", ".ppc64le", ".s390x"}, rest) {
		return ""
	}
	return strings.TrimLeft(rest, " -@:")
}

// maxChain bounds relationships that are nested deeply, or in a circle.
const maxChain = 16

// subject resolves a product id, through every level of relationships.
func (r *reader) subject(id string) sbom.Subject {
	budget := 2 * maxChain
	s := r.expand(id, &budget)
	if budget < 0 {
		r.Reportf("bad-value", "the relationships of the product %.80q are circular, or nested too deeply", id)
		return sbom.About(sbom.Identity{Name: id})
	}
	// A component at one version has the fix in whichever release of the stream it is.
	if part, _ := purl.Read(s.Chain[len(s.Chain)-1].Purl); part.Version == "" {
		narrowToName(&s.Chain[0])
	}
	return s
}

var dottedVersion = regexp.MustCompile(`\d+(\.\d+)+(\.SP\d+)?`)

// narrowToName gives a product the version in its name, where its CPE has only the start of
// that. Red Hat has "AMQ Broker 7.11.2" with the CPE of all of 7.
func narrowToName(id *sbom.Identity) {
	version := dottedVersion.FindString(id.Name)
	if version != "" && id.Version+id.Range+id.Purl == "" &&
		strings.HasPrefix(version, cpe.Parse(id.CPE).Version()+".") {
		id.Version = version
	}
}

func (r *reader) expand(id string, budget *int) sbom.Subject {
	*budget--
	link, related := r.relationships[id]
	if !related || *budget < 0 {
		own, known := r.products[id]
		if !known && !related {
			r.Dangling(id)
		}
		own.Name = cmp.Or(own.Name, id)
		return sbom.About(own)
	}
	whole, part := r.expand(link.whole, budget), r.expand(link.part, budget)
	// Only the first of a chain can be a platform. Any other is a limit that we cannot check.
	if part.Platform {
		platform := part.Chain[0].Name
		part.Chain = part.Chain[1:]
		part.Chain[0].Doubt = "the platform " + platform
	}
	if link.installed {
		whole = sbom.Subject{Chain: whole.Chain[len(whole.Chain)-1:], Platform: true}
	}
	s := sbom.Subject{Chain: slices.Concat(whole.Chain, part.Chain), Platform: whole.Platform}
	narrow(s.Chain, link.own)
	return s
}

// narrow adds what a relationship's own helper says to the thing that it is about: the
// one with the same package or product, or else the part.
func narrow(chain []sbom.Identity, own sbom.Identity) {
	if !own.Named() && own.Doubt == "" {
		return
	}
	p, hasPurl := purl.Read(own.Purl)
	id := &chain[len(chain)-1]
	for i := range chain {
		q, ok := purl.Read(chain[i].Purl)
		sameCPE := own.CPE != "" && chain[i].CPE != "" &&
			cpe.Parse(own.CPE).Product() == cpe.Parse(chain[i].CPE).Product()
		if ok && hasPurl && p.Package() == q.Package() || sameCPE {
			id = &chain[i]
		}
	}
	if id.Purl == "" {
		id.Purl = own.Purl
	} else if own.Purl != id.Purl {
		id.OtherPurl = own.Purl
	}
	// The new CPE may leave out the version that the old one had.
	if own.CPE != "" && id.Range == "" {
		id.Version = cmp.Or(id.Version, cpe.Parse(id.CPE).Version())
	}
	id.CPE, id.TagID, id.Link = cmp.Or(own.CPE, id.CPE), cmp.Or(own.TagID, id.TagID), cmp.Or(own.Link, id.Link)
	id.Hashes, id.Doubt = cmp.Or(own.Hashes, id.Hashes), cmp.Or(id.Doubt, own.Doubt)
}
