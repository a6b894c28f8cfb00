package cyclonedx

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/tree"
)

var scopes = map[string]sbom.Mark{"required": sbom.Required, "optional": sbom.Optional, "excluded": sbom.Excluded}

// use reads what a component is for. A producer's own mark goes before the scope, as
// npm calls its development dependencies "required" or "optional". A mark repeats for
// each group that has the component, and one group that ships is enough.
func use(v tree.Value, properties []sbom.Property) sbom.Mark {
	scope, marked := scopes[strings.ToLower(v.Str("scope"))], sbom.Unmarked
	for _, p := range properties {
		own := mark(p.Name, strings.ToLower(p.Value), scope)
		if own != sbom.Unmarked && (marked == sbom.Unmarked || own < marked) {
			marked = own
		}
	}
	if marked == sbom.Required {
		marked = sbom.Unmarked
	}
	if v.Flag("isExternal") && !marked.ForBuild() && !scope.ForBuild() {
		return sbom.External
	}
	return cmp.Or(marked, scope)
}

// The names that projects give to groups of dependencies.
var (
	runtimeGroup     = regexp.MustCompile(`^(main|default|packages|prod|production|runtime|deploy|deployment|server)$`)
	developmentGroup = regexp.MustCompile(
		`^(dev|develop|development|dev-packages|docs?|lint\w*|typing|types|ci|build)$`)
)

// mark reads one property, whose value is in lower case. Required stands for a group
// that ships.
func mark(name, value string, scope sbom.Mark) sbom.Mark {
	flag := func(use sbom.Mark) sbom.Mark {
		if value == "true" {
			return use
		}
		return sbom.Unmarked
	}
	switch name {
	case "cdx:npm:package:development", "cdx:composer:package:isDevRequirement":
		return flag(sbom.Development)
	case "cdx:maven:package:test":
		return flag(sbom.Test)
	case "cdx:cargo:hostOnly":
		return flag(sbom.Excluded)
	case "BR_TYPE":
		return map[string]sbom.Mark{"host": sbom.Excluded}[value]
	case "cdx:maven:component_scope":
		return cmp.Or(mavenScopes[value], sbom.Required)
	case "cdx:cargo:dependencyKind", "cdx:cargo:scope":
		return cmp.Or(cargoKinds[value], sbom.Required)
	case "cdx:poetry:group", "cdx:poetry:package:group":
		// Poetry keeps every group but the main one for development.
		return cmp.Or(group(value), sbom.Development)
	case "cdx:pipenv:category":
		return cmp.Or(group(value), sbom.Required)
	case "cdx:pyproject:group":
		// cdxgen names no group for the main one, and makes its members required.
		if scope != sbom.Required {
			return cmp.Or(group(value), sbom.Required)
		}
	case sbom.MarkProperty:
		for use, word := range sbom.MarkWords {
			if word == value {
				return use
			}
		}
	}
	return sbom.Unmarked
}

var (
	mavenScopes = map[string]sbom.Mark{"test": sbom.Test, "provided": sbom.External, "system": sbom.External}
	cargoKinds  = map[string]sbom.Mark{"dev": sbom.Development, "build": sbom.Excluded}
)

// group reads the name of a group of dependencies, if it says what the group is for.
func group(name string) sbom.Mark {
	switch {
	case runtimeGroup.MatchString(name):
		return sbom.Required
	case strings.HasPrefix(name, "test"):
		return sbom.Test
	case developmentGroup.MatchString(name):
		return sbom.Development
	}
	return sbom.Unmarked
}

// private reports whether a component is marked as one that no public registry has.
func private(properties []sbom.Property) bool {
	return slices.ContainsFunc(properties, func(p sbom.Property) bool {
		return strings.HasSuffix(p.Name, ":private") && strings.EqualFold(p.Value, "true") ||
			p.Name == "uv:workspace:path"
	})
}

// applyMarks gives every edge into a marked component the kind that the mark says.
func (r *reader) applyMarks() {
	edges := r.Pending()
	for i, edge := range edges {
		if edge.Kind.Includes() && edge.To != r.primary {
			edges[i].Kind = r.Element(edge.To).Mark.Kind(edge.Kind)
		}
	}
}
