package fault

import (
	"regexp"
	"strings"
)

var plainWord = regexp.MustCompile(`^[\w./@+-]+$`)

// ShellWord writes a file's name for a hint, so that a shell takes it as one argument, and no flag.
func ShellWord(name string) string {
	if strings.HasPrefix(name, "-") {
		name = "./" + name
	}
	if plainWord.MatchString(name) {
		return name
	}
	return "'" + strings.ReplaceAll(name, "'", `'\''`) + "'"
}
