package cache

import (
	"fmt"
	"testing"

	"sbomsite/internal/tooling/testkit"
)

func TestEveryPartOfAValueCounts(t *testing.T) {
	type inner struct{ text string }
	type view struct {
		A, B    string
		Number  int
		Flag    bool
		List    []string
		Bytes   []byte
		Pointer *inner
		Any     any
		hidden  inner
	}
	seen := map[Key]view{}
	for _, v := range []view{
		{}, {A: "x"}, {B: "x"}, {A: "xy"}, {A: "x", B: "y"}, {Number: 1}, {Flag: true}, {List: []string{""}},
		{List: []string{"x", "y"}}, {List: []string{"y", "x"}}, {Bytes: []byte{0}}, {Bytes: []byte{1}},
		{Pointer: &inner{}}, {Pointer: &inner{"x"}}, {Any: "x"}, {Any: inner{"x"}}, {hidden: inner{"x"}},
	} {
		if other, taken := seen[KeyOf(v)]; taken {
			t.Errorf("%+v and %+v have one key", v, other)
		}
		seen[KeyOf(v)] = v
	}
	testkit.Equal(t, "the key of an equal value", seen[KeyOf(view{Pointer: &inner{"x"}})].Pointer, &inner{"x"})
}

func TestOnlyPlainDataHasAKey(t *testing.T) {
	defer func() { testkit.Contains(t, fmt.Sprint(recover()), "map[string]int is not plain data") }()
	KeyOf(struct{ Counts map[string]int }{})
}
