package contents

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/kernel/lab/internal/api"
)

// An object is a JSON object of any shape. A notebook may be in any language
// and hold fields of any extension, and a save must keep them all.
type object = map[string]any

// A document is a notebook in the form of the API: each text is one string,
// where a file has a list of lines, and no cell says whether it is trusted.
type document object

// emptyNotebook names its kernel, or JupyterLab would ask the user to choose from a list of one.
const emptyNotebook = `{"cells": [], "nbformat": 4, "nbformat_minor": 5,
	"metadata": {"kernelspec": {"name": "phylonb", "display_name": "Go (phylonb)", "language": "go"}}}`

// decodeDocument keeps what the cells say of their trust.
func decodeDocument(text []byte) (document, error) {
	text = bytes.TrimPrefix(text, []byte("\uFEFF"))
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	var doc document
	if err := decoder.Decode(&doc); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			err = fmt.Errorf("line %d: %w", 1+bytes.Count(text[:max(syntax.Offset-1, 0)], []byte("\n")), err)
		}
		return nil, fmt.Errorf("it is not a JSON object: %w", err)
	}
	if decoder.More() {
		return nil, errors.New("there is more after its last brace")
	}
	if doc["nbformat"] != json.Number("4") {
		return nil, fmt.Errorf("its nbformat is %v, and only 4 is known", doc["nbformat"])
	}
	if cells, ok := doc["cells"].([]any); !ok || len(cells) != len(doc.cells()) {
		return nil, errors.New("it has no list of cells")
	}
	doc.changeTexts(joinLines)
	return doc, nil
}

// parseDocument reads a file, whose own claims to be trusted count for nothing.
func parseDocument(name string, text []byte) (document, error) {
	doc, err := decodeDocument(text)
	if err != nil {
		return nil, api.Errorf(http.StatusBadRequest, "%q cannot be read as a notebook: %v", name, err)
	}
	doc.forgetTrust()
	return doc, nil
}

// file returns the notebook as nbformat writes it, so that either program's save leaves a small diff.
func (d document) file() ([]byte, error) {
	d.changeTexts(splitLines)
	defer d.changeTexts(joinLines)
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	err := encoder.Encode(d)
	return text.Bytes(), err
}

func (d document) cells() []object { return objects(d["cells"]) }

func objects(list any) (found []object) {
	items, _ := list.([]any)
	for _, item := range items {
		if o, ok := item.(object); ok {
			found = append(found, o)
		}
	}
	return found
}

// child returns nil if there is no such object.
func child(parent object, key string) object {
	o, _ := parent[key].(object)
	return o
}

// changeTexts visits every text that a file may hold as lines. Its kind is a MIME type.
func (d document) changeTexts(change func(holder object, key, kind string)) {
	bundle := func(data object) {
		for kind := range data {
			if kind != "application/json" && !strings.HasSuffix(kind, "+json") {
				change(data, kind, kind)
			}
		}
	}
	for _, cell := range d.cells() {
		change(cell, "source", "text/plain")
		attachments := child(cell, "attachments")
		for name := range attachments {
			bundle(child(attachments, name))
		}
		for _, output := range objects(cell["outputs"]) {
			change(output, "text", "text/plain")
			bundle(child(output, "data"))
		}
	}
}

func joinLines(holder object, key, _ string) {
	lines, ok := holder[key].([]any)
	if !ok {
		return
	}
	var text strings.Builder
	for _, line := range lines {
		s, ok := line.(string)
		if !ok {
			return
		}
		text.WriteString(s)
	}
	holder[key] = text.String()
}

func splitLines(holder object, key, kind string) {
	text, ok := holder[key].(string)
	if !ok || !strings.HasPrefix(kind, "text/") && kind != "image/svg+xml" && kind != "application/javascript" {
		return
	}
	lines := []any{}
	for line := range strings.Lines(text) {
		lines = append(lines, line)
	}
	holder[key] = lines
}

func (d document) markTrust(trusted bool) {
	for _, cell := range d.cells() {
		if cell["cell_type"] != "code" {
			continue
		}
		if child(cell, "metadata") == nil {
			cell["metadata"] = object{}
		}
		child(cell, "metadata")["trusted"] = trusted
	}
}

func (d document) forgetTrust() {
	for _, cell := range d.cells() {
		delete(child(cell, "metadata"), "trusted")
	}
}

// isVouchedFor reports whether the front end trusts every cell whose output could run a script.
func (d document) isVouchedFor() bool {
	isRich := func(output object) bool { return output["output_type"] != "stream" && output["output_type"] != "error" }
	return !slices.ContainsFunc(d.cells(), func(cell object) bool {
		return child(cell, "metadata")["trusted"] != true && slices.ContainsFunc(objects(cell["outputs"]), isRich)
	})
}
