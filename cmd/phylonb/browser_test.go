package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// A browser is a headless Chromium, driven through WebDriver.
type browser struct {
	*testing.T
	session string // its address
}

func openBrowser(t *testing.T) *browser {
	chromium := findTool(t, "chromium")
	findTool(t, "chromedriver")
	profile := t.TempDir()
	driver := exec.Command("chromedriver", "--port=0")
	stdout, err := driver.StdoutPipe()
	need(t, err)
	need(t, driver.Start())
	t.Cleanup(func() {
		_ = driver.Process.Kill()
		_ = driver.Wait()
	})
	var port int
	for lines := bufio.NewScanner(stdout); port == 0 && lines.Scan(); {
		_, _ = fmt.Sscanf(lines.Text(), "ChromeDriver was started successfully on port %d", &port)
	}

	args := []string{"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--disable-dev-shm-usage", "--window-size=1280,1000", "--user-data-dir=" + profile,
		"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // without which Chromium does not start as root
	}
	b := &browser{t, fmt.Sprintf("http://127.0.0.1:%d/session", port)}
	var created struct{ SessionID string }
	capabilities := object{"goog:chromeOptions": object{"binary": chromium, "args": args}}
	b.call("POST", "", object{"capabilities": object{"alwaysMatch": capabilities}}, &created)
	b.session += "/" + created.SessionID
	t.Cleanup(func() { b.call("DELETE", "", object{}, nil) })
	return b
}

type object = map[string]any

func (b *browser) call(method, path string, parameters object, result any) {
	b.Helper()
	body, err := json.Marshal(parameters)
	need(b.T, err)
	if method == "GET" {
		body = nil
	}
	request, err := http.NewRequest(method, b.session+path, bytes.NewReader(body))
	need(b.T, err)
	response, err := http.DefaultClient.Do(request)
	need(b.T, err)
	defer func() { _ = response.Body.Close() }()
	body, err = io.ReadAll(response.Body)
	if err != nil || response.StatusCode != http.StatusOK {
		b.Fatalf("%s: %v %.500s", path, err, body)
	}
	need(b.T, json.Unmarshal(body, &struct{ Value any }{result}))
}

func (b *browser) open(path string) {
	b.call("POST", "/url", object{"url": (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String()}, nil)
}

// evaluate returns the value of a JavaScript expression, in which all(css) lists elements.
func (b *browser) evaluate(expression string) (text string) {
	b.Helper()
	script := "const all = css => [...document.querySelectorAll(css)]; return document.fonts.ready.then(() => String(" + expression + "))"
	b.call("POST", "/execute/sync", object{"script": script, "args": []string{}}, &text)
	return text
}

func (b *browser) expect(expression, want string) {
	b.Helper()
	if got := b.evaluate(expression); got != want {
		b.Errorf("%s\n is %.300q, want %q", expression, got, want)
	}
}

// act does to an element what a user would: "click", or "value" to press keys.
func (b *browser) act(css, action string, parameters object) {
	b.Helper()
	var element map[string]string
	b.call("POST", "/element", object{"using": "css selector", "value": css}, &element)
	for _, id := range element {
		b.call("POST", "/element/"+id+"/"+action, parameters, nil)
	}
}

func TestExportedPageInABrowser(t *testing.T) {
	b, d := openBrowser(t), newDesk(t)
	source, err := os.ReadFile("testdata/page.txt")
	need(t, err)
	d.write("page.go", string(source))
	d.phylonb("run", "page.go", "-o", "page.html")
	b.open(filepath.Join(d.dir, "page.html"))

	b.expect(`all("[src], link[href]").filter(e => !(e.src || e.href).startsWith("data:")).length`, "0")
	b.expect(`all("figure img").length >= 2 && all("img").every(i => i.naturalWidth > 0)`, "true")

	b.expect(`[...document.fonts].map(f => f.status)`, "loaded")
	b.expect(`(([over, under]) => over.bottom <= under.top)([...all("mfrac")[0].children].map(e => e.getBoundingClientRect()))`, "true")
	b.expect(`all("mo[stretchy=true]")[0].getBoundingClientRect().height > 30`, "true")

	b.expect(`all("details em")[0].checkVisibility()`, "false")
	b.act("summary", "click", object{})
	b.expect(`all("details em")[0].checkVisibility()`, "true")

	// The picture that is on the screen in the middle of the slider's figures.
	const frame = `(frames => {
		const view = frames.at(-1).closest(".output")
		view.scrollIntoView({block: "center"})
		const box = view.getBoundingClientRect()
		return frames.indexOf(document.elementFromPoint(box.left + 200, box.top + box.height / 2))
	})(all(".output:has(input[type=range]) img"))`
	const rightArrow = "\uE014"
	b.expect(frame, "0")
	b.act("input[type=range]", "value", object{"text": strings.Repeat(rightArrow, 2)})
	b.expect(frame, "2")

	b.expect(`typeof hacked + " " + all("blink, script, [onerror]").length`, "undefined 0")
	for _, place := range []string{"table", "pre.output"} {
		d.finds(b.evaluate(`all("`+place+`").map(e => e.innerText)`), "<img/src/onerror=hacked=1>", "</table><script>hacked=1</script>", "<blink>")
	}
}
