package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// WebDriver's codes for keys.
const (
	keyRelease = "\uE000"
	keyTab     = "\uE004"
	keyEnter   = "\uE007"
	keyShift   = "\uE008"
	keyControl = "\uE009"
)

// Places in JupyterLab's page.
const (
	activeEditor = ".jp-Notebook .jp-Cell.jp-mod-active .cm-content"
	kernelIsIdle = `all(".jp-Notebook-ExecutionIndicator")[0]?.dataset.status == "idle"`
)

// await waits until a JavaScript expression is true. Its limit only bounds a test that would hang.
func (b *browser) await(condition string) {
	b.Helper()
	for start := time.Now(); b.evaluate("Boolean("+condition+")") != "true"; time.Sleep(100 * time.Millisecond) {
		if time.Since(start) > 2*time.Minute {
			b.photograph("failure")
			b.Fatalf("never true: %s\nThe page says:\n%.3000s", condition, b.evaluate("document.body.innerText"))
		}
	}
}

func (b *browser) awaitText(css, text string) {
	b.Helper()
	b.await(fmt.Sprintf("all(%q).some(e => e.textContent.includes(%q))", css, text))
}

// pick returns a selector for the first visible element that has a text, once there is one.
func (b *browser) pick(css, text string) string {
	b.Helper()
	b.await(fmt.Sprintf(`(found => {
		all("[picked]").forEach(e => e.removeAttribute("picked"))
		return found?.toggleAttribute("picked")
	})(all(%q).find(e => e.checkVisibility() && e.textContent.trim() == %q))`, css, text))
	return "[picked]"
}

func (b *browser) click(css string) {
	b.Helper()
	b.act(css, "click", object{})
}

func (b *browser) press(css, keys string) {
	b.Helper()
	b.act(css, "value", object{"text": keys})
}

// mouse moves to an element, and then makes the given steps.
func (b *browser) mouse(css string, steps ...object) {
	b.Helper()
	var element object
	b.evaluate(fmt.Sprintf(`all(%q)[0].scrollIntoView({block: "nearest"})`, css))
	b.call("POST", "/element", object{"using": "css selector", "value": css}, &element)
	steps = append([]object{{"type": "pointerMove", "origin": element, "x": 0, "y": 0}}, steps...)
	b.call("POST", "/actions", object{"actions": []object{{"type": "pointer", "id": "mouse", "actions": steps}}}, nil)
}

var (
	buttonDown = object{"type": "pointerDown", "button": 0}
	buttonUp   = object{"type": "pointerUp", "button": 0}
)

func moveRight(pixels int) object {
	return object{"type": "pointerMove", "origin": "pointer", "x": pixels, "y": 0}
}

func (b *browser) chooseFromMenu(menu string, items ...string) {
	b.Helper()
	b.click(b.pick(".lm-MenuBar-itemLabel", menu))
	for _, item := range items {
		b.click(b.pick(".lm-Menu-itemLabel", item))
	}
}

func (b *browser) openFile(name string) {
	b.Helper()
	b.mouse(b.pick(".jp-DirListing-itemText", name), buttonDown, buttonUp, buttonDown, buttonUp)
}

// typeCell types code into a new cell below the active one.
func (b *browser) typeCell(code string) {
	b.Helper()
	b.click(`.jp-NotebookPanel-toolbar [data-command="notebook:insert-cell-below"]`)
	b.await(fmt.Sprintf(`all(%q)[0]?.textContent === ""`, activeEditor))
	b.click(activeEditor)
	b.press(activeEditor, code)
}

// runCell types one line into a new cell, and starts it.
func (b *browser) runCell(code string) {
	b.Helper()
	b.typeCell(code)
	b.press(activeEditor, keyControl+keyEnter)
}

func (b *browser) awaitOutput(text string) {
	b.Helper()
	b.awaitText(".jp-Cell.jp-mod-active .jp-OutputArea-output", text)
}

// photograph saves the window in the folder that PHYLONB_SCREENSHOTS names, if it names one.
func (b *browser) photograph(name string) {
	if dir := os.Getenv("PHYLONB_SCREENSHOTS"); dir != "" {
		var picture []byte
		b.call("GET", "/screenshot", nil, &picture)
		need(b.T, os.WriteFile(filepath.Join(dir, name+".png"), picture, 0o666))
	}
}

// expectNoFault reads the console, which has each failed request, and each one to another host that was stopped.
func (b *browser) expectNoFault() {
	b.Helper()
	var entries []struct{ Level, Message string }
	b.call("POST", "/se/log", object{"type": "browser"}, &entries)
	for _, entry := range entries {
		// The PDF viewer makes its element before it has an address to give it.
		if entry.Level == "SEVERE" && !strings.Contains(entry.Message, "plugin data from ''") {
			b.Errorf("the browser says: %.500s", entry.Message)
		}
	}
}
