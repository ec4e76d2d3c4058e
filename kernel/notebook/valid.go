package notebook

import (
	"bytes"
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/kernel/internal/jupyter"
)

// The schema of nbformat 4 gives some keys of the metadata a type. A script can put
// anything there, and Jupyter would then refuse the notebook. So on the way out, a
// value is mended where its meaning is plain, and otherwise kept under another key.

// misfitPrefix starts the key of a value that could not be mended.
const misfitPrefix = "invalid_"

// A mender returns a value as the schema wants it, or nil if it cannot.
type mender func(json.RawMessage) json.RawMessage

func mended(metadata object, menders map[string]mender) object {
	result := with(metadata, object{})
	for key, mend := range menders {
		value, present := metadata[key]
		if !present {
			continue
		}
		if result[key] = mend(value); result[key] == nil {
			delete(result, key)
			result[misfitPrefix+key] = value
		}
	}
	return result
}

func validNotebookMetadata(metadata object) object {
	return mended(metadata, map[string]mender{
		"kernelspec":    mendKernelSpec,
		"language_info": mendLanguage,
		"title":         mendString,
		"authors":       mendList,
		"orig_nbformat": only(func(value json.RawMessage) bool {
			var version int
			return json.Unmarshal(value, &version) == nil && version > 0
		}),
	})
}

func (c *Cell) validMetadata() object {
	menders := map[string]mender{"tags": mendTags, "name": mendName, "jupyter": only(isObject)}
	switch c.Kind {
	case Raw:
		menders["format"] = mendString
	case Code:
		menders["collapsed"] = oneOf("true", "false")
		menders["scrolled"] = oneOf("true", "false", `"auto"`)
		menders["execution"] = only(func(value json.RawMessage) bool {
			var times object
			return isObject(value) && json.Unmarshal(value, &times) == nil && all(times, isString)
		})
	}
	return mended(c.Metadata, menders)
}

func only(fits func(json.RawMessage) bool) mender {
	return func(value json.RawMessage) json.RawMessage {
		if fits(value) {
			return value
		}
		return nil
	}
}

func oneOf(values ...string) mender {
	return only(func(value json.RawMessage) bool { return slices.Contains(values, string(value)) })
}

func all(o object, fits func(json.RawMessage) bool) bool {
	return !slices.ContainsFunc(slices.Collect(maps.Values(o)), func(value json.RawMessage) bool { return !fits(value) })
}

func isString(value json.RawMessage) bool { return bytes.HasPrefix(value, []byte(`"`)) }
func isList(value json.RawMessage) bool   { return bytes.HasPrefix(value, []byte("[")) }
func isObject(value json.RawMessage) bool {
	return bytes.HasPrefix(value, []byte("{")) && json.Valid(value)
}

func isAttachments(value json.RawMessage) bool {
	var files object
	return isObject(value) && json.Unmarshal(value, &files) == nil && all(files, func(file json.RawMessage) bool {
		var forms object
		return isObject(file) && json.Unmarshal(file, &forms) == nil && all(forms, func(form json.RawMessage) bool {
			return string(form) != "null" && json.Unmarshal(form, new(multiline)) == nil
		})
	})
}

// mendString puts quotes round a number or a truth value.
func mendString(value json.RawMessage) json.RawMessage {
	switch {
	case isString(value):
		return value
	case isList(value) || isObject(value) || string(value) == "null":
		return nil
	}
	return jupyter.Raw(string(value))
}

func mendName(value json.RawMessage) json.RawMessage {
	var name string
	if json.Unmarshal(mendString(value), &name) != nil || name == "" || strings.Contains(name, "\n") {
		return nil
	}
	return mendString(value)
}

func mendList(value json.RawMessage) json.RawMessage {
	switch {
	case isList(value):
		return value
	case string(value) == "null":
		return nil
	}
	return jupyter.Raw([]json.RawMessage{value})
}

// mendTags gives a list of distinct names that have no commas.
func mendTags(value json.RawMessage) json.RawMessage {
	var items []json.RawMessage
	if json.Unmarshal(mendList(value), &items) != nil {
		return nil
	}
	tags := []string{}
	for _, item := range items {
		var names string
		if json.Unmarshal(mendString(item), &names) != nil {
			return nil
		}
		for tag := range strings.SplitSeq(names, ",") {
			if strings.Contains(names, ",") {
				tag = strings.TrimSpace(tag)
			}
			if tag != "" && !slices.Contains(tags, tag) {
				tags = append(tags, tag)
			}
		}
	}
	return jupyter.Raw(tags)
}

// named returns an object with its fields mended. A bare string is taken for its name.
func named(value json.RawMessage, menders map[string]mender) (fields object, ok bool) {
	switch {
	case isString(value):
		return object{"name": value}, true
	case !isObject(value) || json.Unmarshal(value, &fields) != nil:
		return nil, false
	}
	return mended(fields, menders), true
}

func mendKernelSpec(value json.RawMessage) json.RawMessage {
	spec, ok := named(value, map[string]mender{"name": mendString, "display_name": mendString})
	if !ok {
		return nil
	}
	ours := jupyter.Raw(ourKernel.Name)
	if spec["name"] == nil {
		spec["name"] = ours
	}
	if spec["display_name"] == nil {
		spec["display_name"] = spec["name"]
		if bytes.Equal(spec["name"], ours) {
			spec["display_name"] = jupyter.Raw(ourKernel.DisplayName)
			spec["language"] = json.RawMessage(cmp.Or(string(spec["language"]), string(jupyter.Raw(ourKernel.Language))))
		}
	}
	return jupyter.Raw(spec)
}

func mendLanguage(value json.RawMessage) json.RawMessage {
	language, ok := named(value, map[string]mender{
		"name": mendString, "file_extension": mendString, "mimetype": mendString, "pygments_lexer": mendString,
		"codemirror_mode": only(func(mode json.RawMessage) bool { return isString(mode) || isObject(mode) }),
	})
	if !ok {
		return nil
	}
	if language["name"] == nil {
		language["name"] = jupyter.Raw(ourKernel.Language)
	}
	return jupyter.Raw(language)
}
