package phylo

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// savedFormat is the version of the files that Save writes. Raise it when an
// older reader would misread them.
const savedFormat = 1

type savedHeader struct{ Format int }

// savedTree is a tree that JSON holds as Newick.
type savedTree struct{ tree *Tree }

func (s savedTree) MarshalText() ([]byte, error) { return []byte(s.tree.Newick()), nil }

func (s *savedTree) UnmarshalText(text []byte) (err error) {
	s.tree, err = ParseTree(string(text))
	if fault, ok := errors.AsType[*ParseError](err); ok {
		return fmt.Errorf("in a tree, %w", fault.Err) // its place is not one in the file
	}
	return err
}

// savedFloats is numbers that JSON holds as one text, since it has no NaN.
type savedFloats []float64

func (s savedFloats) MarshalText() ([]byte, error) {
	return []byte(strings.Trim(fmt.Sprint([]float64(s)), "[]")), nil
}

func (s *savedFloats) UnmarshalText(text []byte) error {
	for word := range strings.FieldsSeq(string(text)) {
		x, err := strconv.ParseFloat(word, 64)
		if err != nil {
			return err
		}
		*s = append(*s, x)
	}
	return nil
}

func (e *experiment) save(path string) error {
	if e == nil {
		return fmt.Errorf("%s: %w", path, errNoReplicates)
	}
	return saveFile(path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", " ")
		return encoder.Encode(struct {
			savedHeader
			*experiment
		}{savedHeader{savedFormat}, e})
	})
}

// readExperiment reads the saved parts of an experiment and merges them.
func readExperiment(kind string, paths []string) (*experiment, error) {
	if len(paths) == 0 {
		return nil, errors.New("there are no files to read")
	}
	var parts []*experiment
	for _, path := range paths {
		text, err := textfile.Read(path, "")
		if err != nil {
			return nil, publicError(err)
		}
		part, err := parseExperiment(kind, text)
		if err != nil {
			return nil, publicError(text.Blame(err))
		}
		parts = append(parts, part)
		if part.Design != parts[0].Design {
			return nil, fmt.Errorf("%s: it comes from other data, another method or another seed than %s",
				path, paths[0])
		}
	}
	return mergeExperiments(parts...)
}

// parseExperiment reads what save wrote, which is JSON (RFC 8259).
func parseExperiment(kind string, text *textfile.Text) (*experiment, error) {
	const notWhole = "this is not a whole file from %s.Save"
	var header savedHeader
	if json.Unmarshal(text.Data, &header) == nil && header.Format > savedFormat {
		return nil, fmt.Errorf("it is in format %d, and this phylonb reads up to format %d; use a newer phylonb",
			header.Format, savedFormat)
	}
	e := new(experiment)
	if err := json.Unmarshal(text.Data, e); err != nil {
		return nil, placeOfJSONError(text, err).Errorf(notWhole+": %w", kind, err)
	}
	if header.Format < 1 || e.Kind != kind || !e.wellFormed() {
		return nil, fmt.Errorf(notWhole, kind)
	}
	return e, nil
}

// placeOfJSONError returns the place of the last byte that was read, if the error tells it.
func placeOfJSONError(text *textfile.Text, err error) textfile.Place {
	var read int64
	switch err := err.(type) {
	case *json.SyntaxError:
		read = err.Offset
	case *json.UnmarshalTypeError:
		read = err.Offset
	}
	if read == 0 {
		return textfile.Place{}
	}
	return text.PlaceAt(min(int(read), len(text.Data)) - 1)
}

func (e *experiment) wellFormed() bool {
	values := len(e.Columns) * max(len(e.Sites), 1)
	for _, r := range e.Runs {
		if len(r.Values) != values {
			return false
		}
	}
	return len(e.Runs) > 0 && (e.Kind != samplesKind || len(e.Original.Values) == values)
}
