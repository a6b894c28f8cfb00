package vex

import (
	"fmt"
	"strings"
	"testing"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/link/catalog/catalogtest"
)

// BenchmarkApply should take about ten times as long for ten times the statements.
func BenchmarkApply(b *testing.B) {
	for _, n := range []int{2000, 20000} {
		lines, statements := []string{"p pkg:generic/app@1"}, []string{}
		for i := range n {
			lines = append(lines, fmt.Sprintf("l%d pkg:npm/lib%[1]d@1", i))
			statements = append(statements, fmt.Sprintf(`{"vulnerability": {"name": "V-%d"}, "status": "fixed",
				"products": [{"@id": "pkg:generic/app@1", "subcomponents": [{"@id": "pkg:npm/lib%d@1"}]}]}`, i%2*i, i))
		}
		linked := catalogtest.New(b, testkit.SPDX("app", lines...), `{"@context": "https://openvex.dev/ns/v0.2.0",
			"timestamp": "2026-03-01T00:00:00Z", "statements": [`+strings.Join(statements, ",")+`]}`)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				Apply(linked)
			}
		})
	}
}
