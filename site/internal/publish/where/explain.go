package where

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/render/api"
	"sbomsite/site/internal/render/urls"
)

// NoneError says that nothing on the site fits a query.
type NoneError struct{ Fault *fault.Error }

func (e *NoneError) Error() string { return e.Fault.Error() }

// explain says what was understood, and what the site has that is near it.
func (f *finder) explain(ctx context.Context, text string, q query) error {
	hint := "sbomsite search finds packages by part of a name"
	name := q.name
	if q.purl != nil {
		name = q.purl.DisplayName()
	}
	var list api.NameList
	if len(f.others) > 0 {
		p := f.others[0]
		hint = fmt.Sprintf("the site has %s at other versions, the newest being %q",
			p.Name, cmp.Or(p.Versions[0].Label, p.Versions[0].Version))
	} else if name != "" && f.site.JSON(ctx, urls.Names, &list) == nil {
		if near := nearest(name, list.Names); len(near) > 0 {
			hint = "the nearest names are " + strings.Join(near, ", ")
		}
	}
	return &NoneError{fault.New(hint, "no package on the site fits %q, which was read as %s", text, q)}
}

// nearest returns the few names that hold the wanted one, or are a few edits from it.
func nearest(wanted string, names []string) []string {
	const shown, longest = 5, 200
	wanted = strings.ToLower(wanted)
	limit, distances := 1+len(wanted)/4, map[string]int{}
	for _, name := range names {
		lower := strings.ToLower(name)
		if len(lower) > longest || len(wanted) > longest {
			continue
		}
		last := lower[strings.LastIndexByte(lower, '/')+1:]
		distance := min(levenshtein.ComputeDistance(wanted, lower), levenshtein.ComputeDistance(wanted, last))
		if distance <= limit || len(wanted) > 2 && strings.Contains(lower, wanted) {
			distances[name] = distance
		}
	}
	near := slices.SortedFunc(maps.Keys(distances), func(a, b string) int {
		return cmp.Or(distances[a]-distances[b], strings.Compare(a, b))
	})
	return near[:min(len(near), shown)]
}
