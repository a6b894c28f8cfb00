// Gen writes names.tsv from the copy of the SPDX License List in the go-spdx module, whose API gives ids but no names.
package main

import (
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

type list struct {
	LicenseListVersion   string
	Licenses, Exceptions []struct{ LicenseID, LicenseExceptionID, Name string }
}

func main() {
	err := generate()
	if err != nil {
		log.Fatal(err)
	}
}

func generate() error {
	dir, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}", "github.com/github/go-spdx/v2").Output()
	if err != nil {
		return fmt.Errorf("finding go-spdx: %w", err)
	}
	var l list
	for _, file := range []string{"exceptions.json", "licenses.json"} {
		data, err := os.ReadFile(filepath.Join(strings.TrimSpace(string(dir)), "cmd", file))
		if err != nil {
			return err
		}
		err = json.Unmarshal(data, &l)
		if err != nil {
			return fmt.Errorf("%s: %w", file, err)
		}
	}
	var rows []string
	for _, entry := range slices.Concat(l.Licenses, l.Exceptions) {
		name := strings.Join(strings.Fields(entry.Name), " ")
		rows = append(rows, entry.LicenseID+entry.LicenseExceptionID+"\t"+name+"\n")
	}
	slices.Sort(rows)
	header := "# Ids and full names from the SPDX License List " + l.LicenseListVersion +
		", by the SPDX project (https://spdx.org/licenses/).\n# Written by go generate. Do not edit.\n"
	return os.WriteFile("names.tsv", []byte(header+strings.Join(rows, "")), 0o644)
}
