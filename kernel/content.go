package kernel

import (
	"encoding/json"

	"github.com/phylonb/phylonb/kernel/internal/jupyter"
	"github.com/phylonb/phylonb/kernel/internal/widgets"
)

// The contents of messages, named as in the Jupyter protocol.

// An outcome is the status of a reply. Alone, it is a reply with no more to say.
type outcome struct {
	Status string `json:"status"`
}

var (
	succeeded = outcome{"ok"}
	failed    = outcome{"error"}
	aborted   = outcome{"aborted"}
)

type errorReply struct {
	outcome
	jupyter.Failure
}

type statusContent struct {
	State string `json:"execution_state"`
}

type welcomeContent struct {
	Subscription string `json:"subscription"`
}

type kernelInfoReply struct {
	outcome
	Protocol       string           `json:"protocol_version"`
	Implementation string           `json:"implementation"`
	Version        string           `json:"implementation_version"`
	Language       jupyter.Language `json:"language_info"`
	Banner         string           `json:"banner"`
	Debugger       bool             `json:"debugger"`
	Features       []string         `json:"supported_features"`
	HelpLinks      []helpLink       `json:"help_links"`
}

type helpLink struct {
	Text string `json:"text"`
	URL  string `json:"url"`
}

type executeRequest struct {
	Code            string            `json:"code"`
	Silent          bool              `json:"silent"`
	StoreHistory    bool              `json:"store_history"`
	UserExpressions map[string]string `json:"user_expressions"`
	AllowStdin      bool              `json:"allow_stdin"`
	StopOnError     bool              `json:"stop_on_error"`
}

type executeInput struct {
	Code  string `json:"code"`
	Count int    `json:"execution_count"`
}

type executeResult struct {
	jupyter.Rich
	Count int `json:"execution_count"`
}

type executeReply struct {
	outcome
	*jupyter.Failure
	Count           int                         `json:"execution_count"`
	Payload         []page                      `json:"payload"`
	UserExpressions map[string]expressionResult `json:"user_expressions"`
}

type abortedReply struct {
	outcome
	Count int `json:"execution_count"`
}

type page struct {
	Source string                     `json:"source"`
	Data   map[string]json.RawMessage `json:"data"`
	Start  int                        `json:"start"`
}

type expressionResult struct {
	outcome
	*jupyter.Rich
	*jupyter.Failure
}

type streamContent struct {
	Name string `json:"name"`
	Text string `json:"text"`
}

type displayData struct {
	jupyter.Rich
	Transient transient `json:"transient"`
}

type transient struct {
	ID string `json:"display_id,omitempty"`
}

type clearOutput struct {
	Wait bool `json:"wait"`
}

type inputRequest struct {
	Prompt   string `json:"prompt"`
	Password bool   `json:"password"`
}

type inputReply struct {
	Value string `json:"value"`
}

// A codeRequest is a complete_request, an inspect_request or an is_complete_request.
type codeRequest struct {
	Code   string `json:"code"`
	Cursor *int   `json:"cursor_pos"`
}

type completeReply struct {
	outcome
	Matches  []string `json:"matches"`
	Start    int      `json:"cursor_start"`
	End      int      `json:"cursor_end"`
	Metadata struct {
		Types []matchType `json:"_jupyter_types_experimental"`
	} `json:"metadata"`
}

type matchType struct {
	Text      string `json:"text"`
	Type      string `json:"type"`
	Signature string `json:"signature"`
	Start     int    `json:"start"`
	End       int    `json:"end"`
}

type inspectReply struct {
	outcome
	jupyter.Rich
	Found bool `json:"found"`
}

type isCompleteReply struct {
	Status string  `json:"status"`
	Indent *string `json:"indent,omitempty"`
}

type historyRequest struct {
	Access  string `json:"hist_access_type"`
	Output  bool   `json:"output"`
	Session int    `json:"session"`
	Start   int    `json:"start"`
	Stop    int    `json:"stop"`
	N       *int   `json:"n"`
	Pattern string `json:"pattern"`
	Unique  bool   `json:"unique"`
}

type historyReply struct {
	outcome
	History [][3]any `json:"history"` // session, line, and the input or [input, output]
}

type commInfoRequest struct {
	Target string `json:"target_name"`
}

type commInfoReply struct {
	outcome
	Comms map[string]widgets.Info `json:"comms"`
}

type shutdownRequest struct {
	Restart bool `json:"restart"`
}

type shutdownReply struct {
	outcome
	shutdownRequest
}
