//! Files in and out: tables and scenarios that are chosen, dropped or pasted, and every export.

use super::app::App;
use super::input::target;
use crate::ui::dom::property;
use crate::ui::{csv, dialog, export, table};
use js_sys::{Array, Uint8Array};
use pathmem_scenario::{Model, Problem, Scenario, Table, Ui, limits::MAX_TABLE_BYTES};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{Blob, DataTransfer, Event};

/// A longer paste is read without being put in the text box, which browsers are slow to lay out.
const MAX_SHOWN_PASTE: usize = 50_000;

impl App {
    /// Listens for drops, and for tables pasted into the wall's fields.
    pub(super) fn watch_files(&mut self) {
        let shell = self.dom.part("shell");
        self.hooks.listen(&shell, "dragover dragleave drop", Self::drag);
        self.hooks.listen(&shell, "paste", Self::paste);
    }

    fn drag(&mut self, event: JsValue) {
        let transfer = property(&event, "dataTransfer");
        let types = property(&transfer, "types").dyn_into::<Array>();
        let has_files = types.is_ok_and(|types| types.includes(&"Files".into(), 0));
        // An embed that offers no place for a file leaves drops to its host.
        if !has_files || (self.run.view.ui != Ui::Full && self.dom.find("table").is_none()) {
            return;
        }
        let event = event.unchecked_ref::<Event>();
        event.prevent_default();
        let name = event.type_();
        self.dom
            .part("shell")
            .set("class", if name == "dragover" { "shell dropping" } else { "shell" });
        if name == "drop" {
            self.read_file(&property(&property(&transfer, "files"), "0"));
        }
    }

    fn paste(&mut self, event: JsValue) {
        let Some(field) = target(&event) else { return };
        let data = property(&event, "clipboardData").unchecked_into::<DataTransfer>();
        let text = data.get_data("text/plain").unwrap_or_default();
        // A one-line field would join the rows.
        let taken = match field.id().as_str() {
            "key-f" => text.trim().contains(['\n', '\r']),
            "table" => text.len() > MAX_SHOWN_PASTE,
            _ => false,
        };
        if let Some(area) = self.dom.find("table").filter(|_| taken) {
            event.unchecked_ref::<Event>().prevent_default();
            area.set_value(if text.len() > MAX_SHOWN_PASTE { "" } else { &text });
            self.dom.find("table-part").inspect(|part| part.set("open", ""));
            self.typing = None;
            self.type_table(&text);
        }
    }

    /// Takes the text of the table box. Emptying the box puts the usual wall back.
    pub(super) fn type_table(&mut self, text: &str) {
        if text.trim().is_empty() {
            self.set(table::KEY, "");
        } else {
            self.use_table(Table::from_text(text));
        }
    }

    fn use_table(&mut self, table: Result<Table, Problem>) {
        let table = match table {
            Ok(table) => table,
            Err(problem) => return self.refuse_table(&problem.message),
        };
        self.switch_model(Model::Stefan);
        let text = table.to_text();
        self.notices.clear();
        self.set(table::KEY, &text);
        table::preview_read(&self.dom, &table, &text);
        if !self.draft.problems.is_empty() {
            // The usual cure is a start or an end time that the table covers.
            self.dom.part("start-part").set("open", "");
        }
    }

    /// Says beside the table's box, or failing that at the top, why a table was not taken.
    fn refuse_table(&mut self, message: &str) {
        if !table::refuse(&self.dom, message) {
            self.notify(message);
        }
    }

    fn notify(&mut self, message: &str) {
        self.notices = vec![message.into()];
        self.show_notices();
    }

    /// Reads a scenario or a table from a file.
    pub(super) fn read_file(&mut self, file: &JsValue) {
        let Some(file) = file.dyn_ref::<Blob>() else { return };
        dialog::close(&self.dom);
        if file.size() > MAX_TABLE_BYTES as f64 {
            let limit = MAX_TABLE_BYTES >> 20;
            return self.notify(&format!("That file is larger than the limit of {limit} MiB."));
        }
        self.hooks.then(&file.array_buffer(), Self::file_read, |app, _| {
            app.notify("The browser could not read that file.");
        });
    }

    fn file_read(&mut self, buffer: JsValue) {
        let bytes = Uint8Array::new(&buffer).to_vec();
        if bytes.iter().find(|byte| byte.is_ascii_graphic()) != Some(&b'{') {
            self.dom.find("table").inspect(|area| area.set_value(""));
            return self.use_table(Table::from_bytes(&bytes));
        }
        match Scenario::from_json(&decode(&bytes)) {
            Ok((scenario, problems)) => self.open(scenario, problems),
            Err(problem) => self.notify(&problem.message),
        }
    }

    /// Saves `what`: `series`, `history`, `json`, `html`, or a panel's id with an extension.
    pub(super) fn save(&mut self, what: &str) {
        let (scenario, player) = (&self.draft.good, &self.player);
        let (suffix, text) = match what {
            "series" => ("-series.csv", Some(csv::series(scenario, player))),
            "history" => ("-history.csv", csv::history(scenario, player)),
            "json" => (".json", Some(scenario.to_json())),
            "html" => return self.save_page(),
            _ => return self.save_panel(what),
        };
        text.inspect(|text| self.save_text(suffix, &text.into()));
    }

    fn save_page(&mut self) {
        let link = ["?", &self.draft.good.to_link()].concat();
        let Ok(promise) = self.standalone.call1(&JsValue::NULL, &link.into()) else { return };
        dialog::say(&self.dom, "Packing the page…");
        self.hooks.then(
            &promise,
            |app, page| app.save_text(".html", &page),
            |app, error| {
                let cause = property(&error, "message").as_string().unwrap_or_default();
                dialog::say(&app.dom, &["The page could not be packed. ", &cause].concat());
            },
        );
    }

    fn save_panel(&mut self, file: &str) {
        let Some((id, extension)) = file.split_once('.') else { return };
        let mut hosted = self.panels.hosted.iter_mut();
        let Some(hosted) = hosted.find(|hosted| hosted.display.panel().id == id) else { return };
        let suffix = ["-", file].concat();
        let text = match extension {
            "svg" => hosted.display.svg(&self.player),
            "csv" => {
                hosted.display.csv().map(|rows| csv::heading(id, &self.draft.good, None) + &rows)
            }
            _ => {
                hosted.display.draw(&self.player);
                if let Ok(address) = hosted.display.canvas().to_data_url() {
                    export::save(&self.dom, &self.file_name(&suffix), &address);
                }
                None
            }
        };
        text.inspect(|text| self.save_text(&suffix, &text.into()));
    }

    fn file_name(&self, suffix: &str) -> String {
        ["pathmem-", self.run.model.name(), suffix].concat()
    }

    fn save_text(&mut self, suffix: &str, text: &JsValue) {
        let media_type = match suffix.rsplit('.').next() {
            Some("csv") => "text/csv",
            Some("svg") => "image/svg+xml",
            Some("json") => "application/json",
            _ => "text/html",
        };
        if let Some(address) = export::address_of(text, media_type) {
            export::save(&self.dom, &self.file_name(suffix), &address);
            self.download.replace(address).inspect(|old| export::release(old));
        }
    }
}

/// The text of a scenario file: UTF-8 as exported, or UTF-16 as Windows editors may save it again.
fn decode(bytes: &[u8]) -> String {
    let join: fn([u8; 2]) -> u16 = match bytes {
        [0xff, 0xfe, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] => u16::from_be_bytes,
        _ => return String::from_utf8_lossy(bytes).trim_start_matches('\u{feff}').into(),
    };
    String::from_utf16_lossy(
        &bytes[2..].as_chunks().0.iter().map(|pair| join(*pair)).collect::<Vec<_>>(),
    )
}
