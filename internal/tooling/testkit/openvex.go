package testkit

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"strings"
)

// OpenVEX writes an OpenVEX document from short lines.
//
//	CVE-1 affected pkg:npm/lib@1                 a statement on a package, wherever it is
//	CVE-1 fixed pkg:npm/app@2 pkg:npm/lib@1      on a package in a product
//	CVE-1 affected pkg:npm/lib@1 day=3 do=Update also the day of January 2026, and the remedy
func OpenVEX(lines ...string) string {
	var statements []object
	for _, line := range lines {
		words := strings.Fields(line)
		product := object{"@id": words[2]}
		statement := object{
			"vulnerability": object{"name": words[0]}, "status": words[1], "products": []object{product},
		}
		for _, word := range words[3:] {
			switch key, value, _ := strings.Cut(word, "="); key {
			case "day":
				statement["timestamp"] = fmt.Sprintf("2026-01-%02sT00:00:00Z", value)
			case "do":
				statement["action_statement"] = strings.ReplaceAll(value, "~", " ")
			default:
				product["subcomponents"] = []object{{"@id": word}}
			}
		}
		statements = append(statements, statement)
	}
	data, _ := json.Marshal(object{
		"@context": "https://openvex.dev/ns/v0.2.0", "author": "testkit", "timestamp": "2026-01-01T00:00:00Z",
		"@id": fmt.Sprintf("https://vex.example/%x", sha256.Sum256([]byte(fmt.Sprint(lines)))), "version": 1,
		"statements": statements,
	})
	return string(data)
}
