package theme

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/link/diff"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/read"
	"sbomsite/site/internal/render/markup"
)

// LabelsFile is in the folder of templates.
const LabelsFile = "labels.toml"

// Labels holds the words that templates get as data, and those in the bodies of long tables.
type Labels struct {
	Menu    map[string]string      `toml:"menu"`
	Pages   map[string]PageLabels  `toml:"pages"`
	Tables  map[string]TableLabels `toml:"tables"`
	Columns map[string]string      `toml:"columns"`
	Words   map[string]string      `toml:"words"`
	// Relations has the names of relationships that do not read well by rule.
	Relations map[string]string `toml:"relations"`
	// Counts holds a phrase for one thing, and one for any other number.
	Counts map[string][]string `toml:"counts"`
}

// Count returns a phrase of the [counts], such as "1 package" or "2,000 packages".
func (l *Labels) Count(key string, n int) string {
	return Fill(l.Counts[key][lists.Rank(n != 1)], markup.Number(n))
}

// Changes returns a phrase such as "2 added, 5 upgraded".
func (l *Labels) Changes(counts []diff.Count) string {
	var parts []string
	for _, c := range counts {
		parts = append(parts, l.Count(c.ID, c.N))
	}
	return cmp.Or(strings.Join(parts, ", "), l.Words["no_changes"])
}

// PageLabels names a kind of page.
type PageLabels struct {
	Title       string `toml:"title"`
	Description string `toml:"description"`
}

// TableLabels names a section, and chooses the columns of its table.
type TableLabels struct {
	Title string `toml:"title"`
	Note  string `toml:"note"`
	// Empty is shown when there are no rows. Without it the section is then left out.
	Empty   string   `toml:"empty"`
	Columns []string `toml:"columns"`
}

// Fill puts values in the places that a label marks with {1}, {2} and so on.
func Fill(label string, values ...string) string {
	var out strings.Builder
	for {
		at := strings.IndexByte(label, '{')
		if at < 0 || at+2 >= len(label) {
			return out.String() + label
		}
		out.WriteString(label[:at])
		if n := int(label[at+1]) - '1'; label[at+2] == '}' && n >= 0 && n < len(values) {
			out.WriteString(values[n])
			label = label[at+3:]
		} else {
			out.WriteByte('{')
			label = label[at+1:]
		}
	}
}

// readLabels returns the defaults, with each key that the publisher sets replaced.
func readLabels(defaults, own []byte) (labels Labels, err error) {
	var all, changes map[string]any
	text := read.Text(own)
	// The first reading finds values of the wrong type, at their place in the publisher's file.
	err = cmp.Or(toml.Unmarshal([]byte(text), new(Labels)), toml.Unmarshal([]byte(text), &changes))
	if err != nil {
		f := fault.New("compare it with the default "+LabelsFile, "%s", strings.TrimPrefix(err.Error(), "toml: "))
		if at, ok := errors.AsType[*toml.DecodeError](err); ok {
			f.Line, f.Column = at.Position()
		}
		return labels, f
	}
	err = cmp.Or(toml.Unmarshal(defaults, &all), override(all, changes, ""))
	if err != nil {
		return labels, err
	}
	merged, err := toml.Marshal(all)
	err = cmp.Or(err, toml.Unmarshal(merged, &labels))
	for _, key := range slices.Sorted(maps.Keys(labels.Counts)) {
		if len(labels.Counts[key]) != 2 {
			return labels, fault.New(`write it like ["1 package", "{1} packages"]`, "counts.%s needs two phrases", key)
		}
	}
	return labels, err
}

func override(defaults, changes map[string]any, prefix string) error {
	for _, key := range slices.Sorted(maps.Keys(changes)) {
		known := slices.Sorted(maps.Keys(defaults))
		if strings.HasPrefix(prefix, "tables.") && prefix != "tables." {
			known = lists.Distinct(append(known, "note", "empty"))
		}
		if !slices.Contains(known, key) && prefix != "relations." {
			return fault.New("choose one of: "+strings.Join(known, ", "), "the key %q is unknown", prefix+key)
		}
		inner, isTable := defaults[key].(map[string]any)
		if !isTable {
			defaults[key] = changes[key]
			continue
		}
		changed, _ := changes[key].(map[string]any)
		if err := override(inner, changed, prefix+key+"."); err != nil {
			return err
		}
	}
	return nil
}
