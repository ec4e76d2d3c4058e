package notebook

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/internal/lazy"
	"github.com/phylonb/phylonb/kernel/internal/jupyter"
)

// minorWithIDs is the first version of the format in which cells have ids.
const minorWithIDs = 5

// An object is a JSON object whose values are not yet interpreted.
type object = map[string]json.RawMessage

// A field is a key of an object and a pointer to where its value goes.
type field struct {
	key  string
	into any
}

// take decodes the fields that are known and returns those that are not.
func take(text []byte, fields ...field) (rest object, err error) {
	if err := json.Unmarshal(text, &rest); err != nil {
		return nil, err
	}
	for _, f := range fields {
		if value, ok := rest[f.key]; ok {
			if err := json.Unmarshal(value, f.into); err != nil {
				return nil, fmt.Errorf("%q: %w", f.key, err)
			}
			delete(rest, f.key)
		}
	}
	return rest, nil
}

// with returns an object that has the fields of both.
func with(rest, known object) object {
	maps.Copy(known, rest)
	return known
}

func orEmpty(o object) json.RawMessage { return jupyter.Raw(with(o, object{})) }

// multiline is a text that the format holds as a string or as a list of lines.
type multiline string

func (m *multiline) UnmarshalJSON(text []byte) error {
	if !bytes.HasPrefix(text, []byte("[")) {
		return json.Unmarshal(text, (*string)(m))
	}
	var lines []string
	err := json.Unmarshal(text, &lines)
	*m = multiline(strings.Join(lines, ""))
	return err
}

func asLines(text string) json.RawMessage {
	return jupyter.Raw(slices.AppendSeq([]string{}, strings.Lines(text)))
}

func asCount(n int) json.RawMessage {
	if n <= 0 {
		return json.RawMessage("null")
	}
	return jupyter.Raw(n)
}

func parseJSON(text []byte) (*Notebook, error) {
	nb := &Notebook{}
	var major int
	var list []json.RawMessage
	var err error
	nb.rest, err = take(text, field{"nbformat", &major}, field{"nbformat_minor", &nb.minor}, field{"metadata", &nb.Metadata}, field{"cells", &list})
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fmt.Errorf("line %d: not a notebook, or a damaged one: %w", 1+bytes.Count(text[:syntax.Offset], []byte("\n")), err)
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("not a notebook: %w", err)
	case major == 0:
		return nil, errors.New(`not a notebook: it has no "nbformat"`)
	case major != 4:
		return nil, fmt.Errorf("notebook format %d is not supported; open and save it in Jupyter to get format 4", major)
	}
	for i, text := range list {
		c, err := parseCell(text)
		if err != nil {
			return nil, fmt.Errorf("entry %d of the cells: %w", i+1, err)
		}
		nb.Cells = append(nb.Cells, c)
		if c.id != "" { // Some programs add ids and leave the version that forbids them.
			nb.minor = max(nb.minor, minorWithIDs)
		}
	}
	return nb, nil
}

func parseCell(text []byte) (c *Cell, err error) {
	c = &Cell{}
	var outputs []json.RawMessage
	c.rest, err = take(text, field{"cell_type", &c.Kind}, field{"id", &c.id}, field{"metadata", &c.Metadata},
		field{"source", (*multiline)(&c.Source)}, field{"execution_count", &c.Count}, field{"outputs", &outputs})
	if err != nil {
		return nil, err
	}
	if c.Kind == "" {
		return nil, errors.New(`it has no "cell_type"`)
	}
	for i, text := range outputs {
		output, err := parseOutput(text)
		if err != nil {
			return nil, fmt.Errorf("output %d: %w", i+1, err)
		}
		c.Outputs = append(c.Outputs, output)
	}
	return c, nil
}

// JSON returns the notebook as an .ipynb file, laid out as Jupyter lays it out.
func (nb *Notebook) JSON() ([]byte, error) {
	list := []object{}
	for i, id := range nb.cellIDs() {
		list = append(list, nb.Cells[i].object(id))
	}
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	err := encoder.Encode(with(nb.rest, object{
		"cells":          jupyter.Raw(list),
		"metadata":       jupyter.Raw(validNotebookMetadata(nb.Metadata)),
		"nbformat":       jupyter.Raw(4),
		"nbformat_minor": jupyter.Raw(nb.minor),
	}))
	return text.Bytes(), err
}

var validID = lazy.Regexp(`^[\w-]{1,64}$`)

// cellIDs keeps the ids that cells have, and derives the rest from their sources
// so that the same script always gives the same notebook.
func (nb *Notebook) cellIDs() []string {
	ids, taken := make([]string, len(nb.Cells)), map[string]bool{"": true}
	for i, c := range nb.Cells {
		if validID().MatchString(c.id) {
			ids[i] = c.id
		}
		for sum := sha256.Sum256([]byte(c.Source)); nb.minor >= minorWithIDs && taken[ids[i]]; sum = sha256.Sum256(sum[:]) {
			ids[i] = hex.EncodeToString(sum[:4])
		}
		taken[ids[i]] = true
	}
	return ids
}

func (c *Cell) object(id string) object {
	o := object{"cell_type": jupyter.Raw(c.Kind), "metadata": jupyter.Raw(c.validMetadata()), "source": asLines(c.Source)}
	if id != "" {
		o["id"] = jupyter.Raw(id)
	}
	if c.Kind == Code {
		outputs := []object{}
		for _, output := range c.Outputs {
			outputs = append(outputs, output.object(c.Count))
		}
		o["execution_count"], o["outputs"] = asCount(c.Count), jupyter.Raw(outputs)
	}
	return with(c.rest, o)
}
