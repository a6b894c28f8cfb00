package spdx3

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/tree"
)

// forward maps the types whose "from" is the parent, and backward those whose
// "to" is. Every other type says nothing about contents.
var (
	forward = map[string]sbom.Kind{
		"contains": sbom.Contains, "hasStaticLink": sbom.Contains, "hasOptionalComponent": sbom.Contains,
		"expandsTo": sbom.Contains,
		"dependsOn": sbom.DependsOn, "hasDynamicLink": sbom.DependsOn, "hasOptionalDependency": sbom.DependsOn,
		"hasProvidedDependency": sbom.Needs, "hasPrerequisite": sbom.DependsOn, "hasVariant": sbom.HasVariant,
		"descendantOf": sbom.DescendsFrom, "hasInput": sbom.GeneratedFrom, "patchedBy": sbom.GeneratedFrom,
		"usesTool": sbom.BuiltWith, "hasTest": sbom.BuiltWith, "hasTestCase": sbom.BuiltWith, "hasHost": sbom.BuiltWith,
		"trainedOn": sbom.BuiltWith, "testedOn": sbom.BuiltWith,
	}
	backward = map[string]sbom.Kind{
		"generates": sbom.GeneratedFrom, "hasOutput": sbom.GeneratedFrom, "copiedTo": sbom.Contains,
		"ancestorOf": sbom.DescendsFrom, "packagedBy": sbom.Contains,
	}
	completeness = map[string]sbom.Completeness{
		"complete": sbom.Known, "incomplete": sbom.Partial, "noAssertion": sbom.Unknown,
	}
)

func (r *reader) relationships() {
	var imported []string
	for _, o := range r.objects {
		for v := range o.List("import") {
			id := r.id(v.Get("externalSpdxId"))
			r.imports[id] = sbom.Reference{
				By:       sbom.ByDocumentRef,
				To:       id,
				Hashes:   hashes(v),
				Location: v.Str("locationHint"),
				Element:  -1,
			}
			imported = append(imported, id)
		}
	}
	for _, o := range r.objects {
		switch {
		case o.class == "SpdxDocument" || o.class == "Sbom" || o.class == "Bom":
			for root := range o.List("rootElement") {
				if id, ok := r.element(root, r.Namespace); ok && elsewhere(o.Value) != "" {
					r.refer(id, elsewhere(o.Value))
				} else if ok {
					r.Describe(id)
				}
			}
		case o.class == "Annotation":
			if id, ok := r.Lookup(r.id(o.Get("subject"))); ok {
				info := r.Element(id).Info
				info.Properties = append(info.Properties, sbom.Property{Name: "annotation", Value: o.Str("statement")})
			}
		case strings.HasSuffix(o.class, "Relationship"):
			r.relationship(o.Value)
		}
	}
	for _, id := range imported {
		if _, used := r.Lookup(id); !used {
			reference := r.imports[id]
			reference.From = r.Namespace
			r.References = append(r.References, reference)
		}
	}
}

// children says whether an element has some that are named, and whether "no assertion" is among them.
type children struct{ some, more bool }

func (r *reader) relationship(v tree.Value) {
	name, targets := local(v.Str("relationshipType")), slices.Collect(v.List("to"))
	if len(targets) == 0 {
		return
	}
	from, found := r.element(v.Get("from"), r.id(targets[0]))
	if name == "hasDeclaredLicense" || name == "hasConcludedLicense" {
		if found {
			r.addLicenses(r.Element(from).Info, name == "hasConcludedLicense", targets)
		}
		return
	}
	r.describeFiles(name, v.Get("from"), targets)
	kind, label := scoped(name, local(v.Str("scope")))
	claim := completeness[local(v.Str("completeness"))]
	said := r.children[from]
	for _, target := range targets {
		switch special(r.id(target)) {
		case sbom.None:
			claim = sbom.NoDependencies
			continue
		case sbom.NoAssertion:
			claim, said.more = sbom.Unknown, true
			continue
		}
		said.some = true
		switch to, ok := r.element(target, r.id(v.Get("from"))); {
		case !ok:
		case name == "describes" && elsewhere(r.resolve(v.Get("from"))) != "":
			r.refer(to, elsewhere(r.resolve(v.Get("from"))))
		case name == "describes" && (from == draft.Self || !found):
			r.Describe(to)
		case !found:
		case backward[name] != sbom.Unrelated:
			r.Relate(to, from, kind, label)
		case strings.HasPrefix(name, "hasOptional"):
			r.RelateOptional(from, to, kind, label)
		default:
			r.Relate(from, to, kind, label)
		}
	}
	if found && kind == sbom.DependsOn && claim != sbom.Unknown && claim != sbom.Partial {
		r.Element(from).Resolved = true
	}
	if found && forward[name].Includes() && kind.Includes() {
		r.children[from] = said
		r.Element(from).Completeness = said.join(r.Element(from).Completeness, claim)
	}
}

// join returns the claim on an element's children, given that of one more relationship. "None" of one
// kind of child says nothing of those that are named.
func (c children) join(before, claim sbom.Completeness) sbom.Completeness {
	switch {
	case c.some && c.more, before == sbom.Partial:
		return sbom.Partial
	case c.more:
		return sbom.Unknown
	case claim != sbom.Undeclared && (claim != sbom.NoDependencies || !c.some):
		return claim
	case before == sbom.NoDependencies && c.some:
		return sbom.Undeclared
	}
	return before
}

// scoped returns what a type means in a lifecycle scope, and the name to show for it.
// The inputs and outputs of a build are its heritage, and always have the scope "build". What
// is linked statically while building is in the result, as in SPDX's own example for Go.
func scoped(name, scope string) (kind sbom.Kind, label string) {
	kind = cmp.Or(forward[name], backward[name])
	switch {
	case kind == sbom.Unrelated, scope == "build" && (kind.Heritage() || name == "hasStaticLink"):
	case slices.Contains([]string{"build", "development", "test", "design"}, scope):
		return sbom.BuiltWith, name + " (" + scope + ")"
	case scope == "runtime" && name == "usesTool":
		return sbom.DependsOn, name + " (runtime)"
	case scope == "runtime" && name == "hasHost":
		return sbom.Needs, name + " (runtime)"
	}
	return kind, name
}

func (r *reader) addLicenses(info *sbom.Info, concluded bool, targets []tree.Value) {
	field := &info.Declared
	if concluded {
		field = &info.Concluded
	}
	licenses := draft.Add(nil, info.Members(*field)...)
	info.Lists = slices.DeleteFunc(info.Lists, func(list sbom.LicenseList) bool {
		return list.Joined == *field && info.Declared != info.Concluded
	})
	for _, target := range targets {
		licenses = draft.Add(licenses, r.license(target, 0))
	}
	*field = draft.ListLicenses(info, licenses)
}

// element finds an artifact here or among the imports. Agents, licences and
// collections are not elements of the model, and are passed over in silence.
func (r *reader) element(v tree.Value, other string) (draft.ID, bool) {
	ref := r.id(v)
	if id, ok := r.Lookup(ref); ok {
		return id, true
	}
	if reference, ok := r.imports[ref]; ok {
		reference.From = other
		return r.Remote(ref, reference), true
	}
	if !r.byID[ref].Exists() && sbom.Stated(special(ref)) && !strings.Contains(ref, "spdx.org/licenses/") {
		r.Dangling(ref)
	}
	return 0, false
}
