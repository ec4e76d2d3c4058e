package notebook

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/phylonb/phylonb/internal/lazy"
	"github.com/phylonb/phylonb/kernel/internal/jupyter"
)

// depthKey is the cell metadata that counts the extra signs in Spyder's "// %%%".
const depthKey = "cell_depth"

var (
	// optionsStart is a key, or the brace of metadata that is written as one object.
	optionsStart = lazy.Regexp(`(^|\s)([\w.-]+\s*=|\{)`)
	plainKey     = lazy.Regexp(`^[\w.-]+$`)
	// pythonToken is a string in either kind of quotes, a word, or any other character.
	pythonToken = lazy.Regexp(`'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|\w+|.`)
)

// parseMarker reads what follows "// %%": a title, a kind of cell and metadata.
func parseMarker(text string) (*Cell, error) {
	c := &Cell{Kind: Code, Metadata: object{}}
	title := strings.TrimLeft(text, "%")
	depth := len(text) - len(title)
	// What cannot be read as metadata is a title, such as "Fit with kappa=high".
	for _, at := range optionsStart().FindAllStringIndex(title, -1) {
		options, err := parseOptions(title[at[0]:])
		if err == nil {
			title, c.Metadata = title[:at[0]], options
			break
		}
		if strings.TrimSpace(title[at[0]:at[1]]) == "tags=" {
			return nil, fmt.Errorf(`write a cell's tags as tags=["one", "two"]: %w`, err)
		}
	}
	for word, kind := range map[string]Kind{"[markdown]": Markdown, "[md]": Markdown, "[raw]": Raw} {
		if before, after, found := strings.Cut(title, word); found {
			c.Kind, title = kind, before+after
		}
	}
	if title = strings.TrimSpace(title); title != "" {
		c.Metadata["title"] = jupyter.Raw(title)
	}
	if depth > 0 {
		c.Metadata[depthKey] = jupyter.Raw(depth)
	}
	if attachments, ok := c.Metadata["attachments"]; ok && c.Kind != Code && isAttachments(attachments) {
		c.rest = object{"attachments": attachments}
		delete(c.Metadata, "attachments")
	}
	return c, nil
}

// parseOptions reads key=value pairs or one object, in JSON or as Python writes values.
func parseOptions(text string) (object, error) {
	options := object{}
	text = strings.TrimSpace(asJSON(text))
	if strings.HasPrefix(text, "{") {
		return options, json.Unmarshal([]byte(text), &options)
	}
	for text != "" {
		key, rest, found := strings.Cut(text, "=")
		if !found {
			return nil, errors.New(strconv.Quote(key) + " has no value")
		}
		decoder := json.NewDecoder(strings.NewReader(rest))
		var value json.RawMessage
		if err := decoder.Decode(&value); err != nil {
			return nil, err
		}
		options[strings.TrimSpace(key)], text = value, strings.TrimSpace(rest[decoder.InputOffset():])
	}
	return options, nil
}

// asJSON rewrites Python's literals, and leaves JSON as it is.
func asJSON(text string) string {
	words := map[string]string{"True": "true", "False": "false", "None": "null", "(": "[", ")": "]"}
	quotes := strings.NewReplacer(`\\`, `\\`, `\"`, `\"`, `\'`, `'`, `"`, `\"`)
	var tokens []string
	for _, token := range pythonToken().FindAllString(text, -1) {
		if word, ok := words[token]; ok {
			token = word
		} else if len(token) > 1 && token[0] == '\'' {
			token = `"` + quotes.Replace(token[1:len(token)-1]) + `"`
		}
		if token == "]" || token == "}" { // Python allows a comma before them.
			for len(tokens) > 0 && (tokens[len(tokens)-1] == "," || tokens[len(tokens)-1] == " ") {
				tokens = tokens[:len(tokens)-1]
			}
		}
		tokens = append(tokens, token)
	}
	return strings.Join(tokens, "")
}

// marker is the line that starts the cell in a script.
func (c *Cell) marker() string {
	words := []string{"// %%"}
	options := with(c.Metadata, object{})
	var title string
	if json.Unmarshal(options["title"], &title) == nil && title != "" && !strings.ContainsAny(title, "=[{\n") {
		words = append(words, title)
		delete(options, "title")
	}
	if c.Kind != Code {
		words = append(words, "["+string(c.Kind)+"]")
	}
	if attachments, ok := c.rest["attachments"]; ok {
		options["attachments"] = attachments
	}
	const deepest = 10
	if depth, _ := strconv.Atoi(string(options[depthKey])); 0 < depth && depth <= deepest {
		words[0] += strings.Repeat("%", depth) + " " // Jupytext needs the space
		delete(options, depthKey)
	}
	for _, key := range slices.Sorted(maps.Keys(options)) {
		if plainKey().MatchString(key) {
			words = append(words, key+"="+compact(options[key]))
		}
	}
	if len(words) > 1 {
		words[0] = strings.TrimSpace(words[0])
	}
	return strings.Join(words, " ")
}
