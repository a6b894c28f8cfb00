package testkit

import (
	"cmp"
	"encoding/json"
	"net/url"
	"path"
	"strings"
)

// CycloneDX writes a CycloneDX 1.7 document from short lines. Spaces in a value are "~".
//
//	app pkg:npm/app@1.0 scope=optional   a component: its bom-ref, then a purl, a CPE and fields
//	lib license=MIT +cdx:a:b=true        also sha256=, expression=, evidence=; "+" starts a property
//	pay type=service                     a service
//	app -> lib pay                       an entry of dependencies, which may be empty
//	set created=2026-02-01T00:00:00Z     a field of the document: also serial, primary=none
//
// The first component is the primary. A component takes its name and version from its
// purl unless it has name= and version=.
func CycloneDX(lines ...string) string {
	header := map[string]string{"created": "2026-01-01T00:00:00Z"}
	components, services, dependencies := []object{}, []object{}, []object{}
	for _, line := range lines {
		switch words := strings.Fields(line); {
		case words[0] == "set":
			for _, word := range words[1:] {
				key, value, _ := strings.Cut(word, "=")
				header[key] = value
			}
		case len(words) > 1 && words[1] == "->":
			dependencies = append(dependencies, object{"ref": words[0], "dependsOn": words[2:]})
		case strings.Contains(line, "type=service"):
			services = append(services, component(words))
		default:
			components = append(components, component(words))
		}
	}
	metadata := object{"timestamp": header["created"]}
	if header["primary"] != "none" {
		metadata["component"], components = components[0], components[1:]
	}
	document := object{"bomFormat": "CycloneDX", "specVersion": "1.7", "version": 1, "metadata": metadata,
		"components": components, "services": services, "dependencies": dependencies}
	if header["serial"] != "" {
		document["serialNumber"] = "urn:uuid:" + header["serial"]
	}
	data, _ := json.MarshalIndent(document, "", " ")
	return string(data) + "\n"
}

func component(words []string) object {
	c, lists := object{"bom-ref": words[0], "name": words[0], "type": "library"}, map[string][]object{}
	for _, word := range words[1:] {
		key, value, _ := strings.Cut(strings.ReplaceAll(word, "~", " "), "=")
		switch {
		case strings.HasPrefix(word, "pkg:"):
			base, _, _ := strings.Cut(strings.ReplaceAll(word, "#", "?"), "?")
			decoded, _ := url.PathUnescape(path.Base(base))
			name, version, versioned := strings.Cut(decoded, "@")
			c["purl"], c["name"] = word, cmp.Or(name, words[0])
			if versioned {
				c["version"] = version
			}
		case strings.HasPrefix(word, "cpe:"):
			c["cpe"] = word
		case word[0] == '+':
			lists["properties"] = append(lists["properties"], object{"name": key[1:], "value": value})
		case key == "sha256":
			lists["hashes"] = append(lists["hashes"], object{"alg": "SHA-256", "content": value})
		case key == "license":
			lists["licenses"] = append(lists["licenses"], object{"license": object{"name": value}})
		case key == "expression":
			lists["licenses"] = append(lists["licenses"], object{"expression": value})
		case key == "evidence":
			c["evidence"] = object{"licenses": []object{{"license": object{"id": value}}}}
		case key == "isExternal":
			c[key] = true
		default:
			c[key] = value
		}
	}
	for key, list := range lists {
		c[key] = list
	}
	return c
}
