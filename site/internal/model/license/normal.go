package license

import (
	"regexp"
	"slices"
	"strings"
)

// word matches letters, a version, or a sign that changes what a name means, as in "GPL (>= 2)" and "MIT?".
var word = regexp.MustCompile(`[\pL\pM]+|[0-9]+(?:\.[0-9]+)*|[+<>=?*]`)

var filler = []string{"the", "license", "licence", "licenses", "licences", "version"}

// abbreviations are tried in order, so a phrase comes before any that it starts with.
var abbreviations = []struct {
	phrase []string
	short  string
}{
	{strings.Fields("or at your option any later"), "+"},
	{strings.Fields("or any later"), "+"},
	{strings.Fields("or later"), "+"},
	{strings.Fields("or newer"), "+"},
	{strings.Fields("or greater"), "+"},
	{strings.Fields("or higher"), "+"},
	{strings.Fields("or above"), "+"},
	{strings.Fields("affero general public"), "agpl"},
	{strings.Fields("affero gpl"), "agpl"},
	{strings.Fields("lesser general public"), "lgpl"},
	{strings.Fields("lesser gpl"), "lgpl"},
	{strings.Fields("general public"), "gpl"},
	{strings.Fields("free documentation"), "gfdl"},
	{strings.Fields("apache software"), "apache"},
	{strings.Fields("eclipse public"), "epl"},
	{strings.Fields("eclipse distribution"), "edl"},
	{strings.Fields("mozilla public"), "mpl"},
	{strings.Fields("common development and distribution"), "cddl"},
}

var gnuLicences = []string{"gpl", "lgpl", "agpl", "gfdl"}

// normalForm reduces a name to the words that tell licences apart. "The GNU General Public License, version 2 or
// later" and "GPLv2+" are both "gpl 2 +".
func normalForm(name string) string {
	words := significantWords(name)
	var out []string
	for len(words) > 0 {
		short, used := abbreviate(words)
		words = words[used:]
		followsGNU := len(out) > 0 && out[len(out)-1] == "gnu"
		if followsGNU && slices.Contains(gnuLicences, short) {
			out = out[:len(out)-1]
		}
		out = append(out, short)
	}
	return strings.Join(out, " ")
}

func significantWords(name string) []string {
	all := word.FindAllString(strings.ToLower(name), -1)
	var words []string
	for i, w := range all {
		if i+1 < len(all) && isDigit(all[i+1][0]) {
			w = strings.TrimSuffix(w, "v")
		}
		if w != "" && !slices.Contains(filler, w) {
			words = append(words, w)
		}
	}
	return words
}

// abbreviate returns the short form of the first words, and how many it stands for.
func abbreviate(words []string) (short string, used int) {
	for _, a := range abbreviations {
		if len(words) >= len(a.phrase) && slices.Equal(words[:len(a.phrase)], a.phrase) {
			return a.short, len(a.phrase)
		}
	}
	return words[0], 1
}

// withoutEcho drops an abbreviation that only repeats the name, as in "Mozilla Public License 2.0 (MPL 2.0)" and
// "Eclipse Public License (EPL) 1.0".
func withoutEcho(form string) string {
	words := strings.Fields(form)
	half := len(words) / 2
	switch {
	case half == 0:
	case slices.Equal(words[:half], words[half:]):
		words = words[:half]
	case words[0] == words[1]:
		words = words[1:]
	case words[0] == words[len(words)-1]:
		words = words[:len(words)-1]
	}
	return strings.Join(words, " ")
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }
