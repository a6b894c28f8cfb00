package generate

import (
	"encoding/json"
	"fmt"
	"strconv"

	"github.com/google/uuid"
)

type component struct{ name, version, purl, cpe, description string }

// relation is how a document's root holds a component, by its SPDX name.
type relation string

const (
	contains      relation = "CONTAINS"
	generatedFrom relation = "GENERATED_FROM"
	provides      relation = "GENERATES"
	packages      relation = "PACKAGE_OF"
	hasVariant    relation = "VARIANT_OF"
	builtWith     relation = "BUILD_TOOL_OF"
)

type document struct {
	name, created string
	root          component
	children      []component
	relations     []relation
}

func (d *document) add(r relation, c component) {
	d.children, d.relations = append(d.children, c), append(d.relations, r)
}

type object = map[string]any

func (c component) license() string { return licenses[int(hash(c.name)[0])%len(licenses)] }
func (c component) sum() string     { return fmt.Sprintf("%x", hash(c.purl)) }

func encode(value object) []byte {
	data, _ := json.MarshalIndent(value, "", "  ")
	return append(data, '\n')
}

func (d *document) spdx() []byte {
	var list, relationships []object
	for i, c := range append([]component{d.root}, d.children...) {
		id := "SPDXRef-Package-" + strconv.Itoa(i)
		p := object{
			"SPDXID":           id,
			"name":             c.name,
			"versionInfo":      c.version,
			"supplier":         "Organization: Vendor",
			"downloadLocation": "NOASSERTION",
			"filesAnalyzed":    false,
			"externalRefs": []object{{"referenceCategory": "SECURITY", "referenceType": "cpe22Type",
				"referenceLocator": c.cpe}},
		}
		if c.cpe == "" {
			p["externalRefs"] = []object{{"referenceCategory": "PACKAGE-MANAGER", "referenceType": "purl",
				"referenceLocator": c.purl}}
			p["checksums"] = []object{{"algorithm": "SHA256", "checksumValue": c.sum()}}
			p["licenseConcluded"], p["copyrightText"] = c.license(), "Copyright the authors of "+c.name
		}
		if c.description != "" {
			p["description"] = c.description
		}
		from, kind, to := "SPDXRef-DOCUMENT", relation("DESCRIBES"), id
		if i > 0 {
			from, kind = "SPDXRef-Package-0", d.relations[i-1]
		}
		if kind == packages || kind == hasVariant || kind == builtWith {
			from, to = to, from
		}
		list = append(list, p)
		relationships = append(relationships,
			object{"spdxElementId": from, "relationshipType": kind, "relatedSpdxElement": to})
	}
	return encode(object{
		"spdxVersion":       "SPDX-2.3",
		"dataLicense":       "CC0-1.0",
		"SPDXID":            "SPDXRef-DOCUMENT",
		"name":              d.name,
		"documentNamespace": "https://vendor.example/data/sbom/spdx/" + d.name + ".spdx.json",
		"creationInfo": object{
			"created":  d.created,
			"creators": []string{"Organization: Vendor", "Tool: generate-1"},
		},
		"packages":      list,
		"relationships": relationships,
	})
}

func (c component) cycloneDX() object {
	out := object{
		"bom-ref": c.purl + c.cpe, "type": "library", "name": c.name, "version": c.version,
		"supplier": object{"name": "Vendor"},
	}
	if c.cpe != "" {
		out["cpe"] = c.cpe
		return out
	}
	out["purl"] = c.purl
	out["hashes"] = []object{{"alg": "SHA-256", "content": c.sum()}}
	out["licenses"] = []object{{"expression": c.license()}}
	return out
}

func (d *document) cycloneDX() []byte {
	by, refs := map[relation][]object{}, map[relation][]string{}
	for i, c := range d.children {
		by[d.relations[i]] = append(by[d.relations[i]], c.cycloneDX())
		refs[d.relations[i]] = append(refs[d.relations[i]], c.purl)
	}
	list := func(r ...relation) []object {
		all := []object{}
		for _, one := range r {
			all = append(all, by[one]...)
		}
		return all
	}
	root := d.root.cycloneDX()
	root["pedigree"] = object{"ancestors": list(generatedFrom), "variants": list(hasVariant)}
	return encode(object{
		"bomFormat":    "CycloneDX",
		"specVersion":  "1.6",
		"version":      1,
		"serialNumber": uuid.NewSHA1(uuid.NameSpaceURL, []byte(d.name)).URN(),
		"metadata":     object{"timestamp": d.created, "component": root},
		"components":   list(contains, provides, packages),
		"formulation":  []object{{"components": list(builtWith)}},
		"dependencies": []object{{"ref": root["bom-ref"], "dependsOn": append([]string{}, refs[contains]...),
			"provides": append(append([]string{}, refs[provides]...), refs[packages]...)}},
	})
}
