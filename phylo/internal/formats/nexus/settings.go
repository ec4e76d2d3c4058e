package nexus

import (
	"strconv"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// Settings are the subcommands of commands such as FORMAT DATATYPE=DNA
// INTERLEAVE. Keys are asked for in lower case. The zero value holds none.
type Settings struct {
	text  *textfile.Text
	byKey map[string]setting
}

type setting struct {
	value  string
	offset int // of the key
}

var (
	endOfKey   = BlanksAnd("=;")
	endOfValue = BlanksAnd(";")
)

// Read adds each KEY=value in the arguments. A key alone has the value "yes".
func (s *Settings) Read(arguments Lexer) {
	if s.byKey == nil {
		s.text, s.byKey = arguments.text, map[string]setting{}
	}
	for arguments.More() {
		found := setting{value: "yes", offset: arguments.offset}
		key := strings.ToLower(arguments.Word(endOfKey))
		if arguments.Accept('=') {
			found.value = strings.Map(textfile.Plain, arguments.Word(endOfValue))
		}
		s.byKey[key] = found
	}
}

// Value returns the value of a key in the case that the file has, or "".
func (s *Settings) Value(key string) string { return s.byKey[key].value }

// IsOn reports whether a key is given, and not as NO or FALSE.
func (s *Settings) IsOn(key string) bool {
	value := strings.ToLower(s.Value(key))
	return value != "" && value != "no" && value != "false"
}

// Size returns a dimension such as NTAX, or 0 if it is not given.
func (s *Settings) Size(key string) (int, error) {
	found, given := s.byKey[key]
	if !given {
		return 0, nil
	}
	size, err := strconv.Atoi(found.value)
	if err != nil || size < 1 {
		return 0, s.Place(key).Errorf("%s=%.40s is not a possible size", strings.ToUpper(key), found.value)
	}
	return size, nil
}

// Place returns where a key stands, or the zero Place if it is not given.
func (s *Settings) Place(key string) textfile.Place {
	found, given := s.byKey[key]
	if !given {
		return textfile.Place{}
	}
	return s.text.PlaceAt(found.offset)
}
