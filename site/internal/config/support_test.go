package config

import (
	"slices"
	"strings"
	"testing"

	"sbomsite/internal/tooling/testkit"
)

func TestRangesOfSupport(t *testing.T) {
	for text, want := range map[Versions]string{
		"2.*": "2.0.0-rc1 2.1 2.10", ">=2.0, <3": "2.0.0-rc1 2.1 2.10", "^2.1": "2.1 2.10", "2.1": "2.1",
		"<3.0.0-rc1": "1.9 2.0.0-rc1 2.1 2.10", "vers:npm/<2.0.0|>=3.0.0": "1.9 3.0.0-rc1 20.1",
	} {
		testkit.Must(t, text.validate())
		held := slices.DeleteFunc(strings.Fields("1.9 2.0.0-rc1 2.1 2.10 3.0.0-rc1 20.1 main"),
			func(version string) bool { return !text.Holds("", version) })
		testkit.Equal(t, string(text), strings.Join(held, " "), want)
	}
	for _, text := range []Versions{">=3, <2", "<=2.*", ">1, >2", "from 2 on"} {
		testkit.Equal(t, string(text)+" is refused", text.validate() != nil, true)
	}
}
