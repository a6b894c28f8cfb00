package index

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"sbomsite/internal/tooling/testkit"
)

func TestANewEntryChangesFewShards(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var entries []Entry
	for range 5000 {
		name := fmt.Sprintf("%c%x", 'a'+random.IntN(26), random.Int64N(1<<(4+random.IntN(56))))
		entries = append(entries, Entry{Hit: Hit{Kind: "package", Name: name, URL: name}, Weight: random.IntN(40)})
	}
	export := func(entries []Entry) map[string]bool {
		names, x := map[string]bool{}, New(entries)
		testkit.Equal(t, "the numbers rise", slices.IsSorted(x.numbers), true)
		_, err := x.Export(func(name string, _ []byte) error {
			names[name] = true
			return nil
		})
		testkit.Must(t, err)
		return names
	}
	before, changed := export(entries), 0
	for name := range export(append(entries, Entry{Hit: Hit{Kind: "product", Name: "new", URL: "new"}})) {
		if !before[name] {
			changed++
		}
	}
	if changed > 15 || len(before) < 100 {
		t.Errorf("%d of %d shards changed", changed, len(before))
	}
}
