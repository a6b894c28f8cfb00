package index

import (
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"sbomsite/internal/tooling/generate"
	"sbomsite/internal/tooling/testkit"
)

func sample() []Entry {
	entries := []Entry{{Hit: Hit{Kind: "document", Name: "first"}}}
	for i := range 200 {
		entries = append(entries, Entry{
			Hit:      Hit{Kind: "package", Name: generate.Name(i), URL: fmt.Sprint(i)},
			Versions: []string{"1.0"},
		})
	}
	return entries
}

func written(t *testing.T, entries []Entry) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "index")
	testkit.Must(t, New(slices.Clone(entries)).WriteBleve(dir, t.TempDir()))
	return dir
}

func TestAnUpdatedIndexAnswersLikeANewOne(t *testing.T) {
	entries := sample()
	updated := written(t, entries)
	for round := range 3 {
		entries[5+round].Versions, entries[9].Detail = []string{"2.0"}, fmt.Sprint("round ", round)
		entries = append(entries, Entry{Hit: Hit{Kind: "package", Name: fmt.Sprint("an-", round)}}, Entry{Hit: Hit{
			Kind: "document",
			Name: fmt.Sprint("more-", round),
		}})
		testkit.Equal(t, "updated", New(slices.Clone(entries)).UpdateBleve(updated), true)
		fresh := written(t, entries)
		for _, text := range []string{"an", "more", "1.0", "2.0", entries[9].Name, "frist"} {
			got, err := Search(t.Context(), updated, Query{Text: text, Limit: 300})
			testkit.Must(t, err)
			want, err := Search(t.Context(), fresh, Query{Text: text, Limit: 300})
			testkit.Must(t, err)
			testkit.Equal(t, text+" has results", want.Total > 0, true)
			testkit.Equal(t, text, *got, *want)
		}
	}
}

func TestNoUpdateKeepsARemovedDocumentOrMostOfAnOldIndex(t *testing.T) {
	testkit.Equal(t, "a document is gone", New(sample()[1:]).UpdateBleve(written(t, sample())), false)
	testkit.Equal(t, "most entries are new", New(sample()).UpdateBleve(written(t, sample()[:20])), false)
	testkit.Equal(t, "there is no index", New(sample()).UpdateBleve(t.TempDir()), false)
}
