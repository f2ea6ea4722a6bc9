//! The file of an album's titles: a table, as spreadsheets and people save it.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use halfdome_core::{Entry, Game, decode_text, write_whole};

use crate::list::clock;
use crate::report::say;
use crate::survey;

const MOST_BYTES: u64 = 16 << 20;
/// A spreadsheet takes a cell that starts with one of these for a formula, unless an apostrophe comes first.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

const SOUND_HEADERS: &[&str] =
    &["sound", "id", "soundid", "soundnumber", "soundno", "resource", "resourceid"];
const TITLE_HEADERS: &[&str] = &["title", "tracktitle", "name", "trackname", "song"];
const COMPOSER_HEADERS: &[&str] = &["composer", "composers", "artist", "author", "by"];
const ORDER_HEADERS: &[&str] =
    &["order", "track", "tracknumber", "trackno", "position", "number", "no", ""];

pub struct Title<'a> {
    pub entry: &'a Entry,
    pub title: String,
    pub composer: String,
}

struct Row {
    line: u64,
    cells: Vec<String>,
}

impl Row {
    /// On one line, and without the apostrophe that keeps it text.
    fn cell(&self, column: Option<usize>) -> String {
        let cell = column.and_then(|column| self.cells.get(column)).map_or("", String::as_str);
        let text =
            cell.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS)).unwrap_or(cell);
        let words = text.split(|letter: char| letter.is_control() || letter.is_whitespace());
        words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
    }

    fn column(&self, names: &[&str]) -> Option<usize> {
        let letters = |cell: &String| {
            cell.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "")
        };
        let is_named = |cell: &String, name: &str| !cell.is_empty() && letters(cell) == name;
        names.iter().find_map(|name| self.cells.iter().position(|cell| is_named(cell, name)))
    }
}

#[derive(Clone, Copy)]
struct Columns {
    sound: usize,
    title: Option<usize>,
    composer: Option<usize>,
    order: Option<usize>,
}

impl Columns {
    /// Those of a file with no header.
    const USUAL: Self = Self { sound: 0, title: Some(1), composer: Some(2), order: None };

    /// A column of numbers is the sounds' if no other is.
    fn of_header(row: &Row) -> Option<Self> {
        let [title, composer, order] =
            [TITLE_HEADERS, COMPOSER_HEADERS, ORDER_HEADERS].map(|names| row.column(names));
        let (sound, order) = row
            .column(SOUND_HEADERS)
            .map(|sound| (sound, order))
            .or(order.map(|sound| (sound, None)))?;
        title.or(composer).or(order).map(|_| Self { sound, title, composer, order })
    }
}

fn rows(text: &str, delimiter: u8) -> Vec<Row> {
    let mut reader = csv::ReaderBuilder::new();
    reader.delimiter(delimiter).has_headers(false).flexible(true).trim(csv::Trim::All);
    let row = |record: csv::StringRecord| Row {
        line: record.position().map_or(0, csv::Position::line),
        cells: record.iter().map(|cell| cell.trim().into()).collect(),
    };
    let all = reader.from_reader(text.as_bytes()).into_records().flatten().map(row);
    all.filter(|row| row.cells.iter().any(|cell| !cell.is_empty())).collect()
}

/// A spreadsheet may have made 12 into 12.0.
fn whole_number(text: &str) -> &str {
    let parts = text
        .split_once(['.', ','])
        .filter(|(_, decimals)| decimals.bytes().all(|digit| digit == b'0'));
    parts.map(|(whole, _)| whole).filter(|whole| whole.parse::<u32>().is_ok()).unwrap_or(text)
}

fn entry_of<'a>(game: &'a Game, row: &Row, column: usize) -> Option<&'a Entry> {
    game.entry(whole_number(&row.cell(Some(column)).to_lowercase())).ok()
}

/// The delimiter is the one that gives a header, or else a sound at the start of the most rows.
fn table(text: &str, game: &Game) -> (Columns, Vec<Row>) {
    let readings = [b',', b';', b'\t', b'|'].map(|delimiter| {
        let mut rows = rows(text, delimiter);
        let header = rows
            .iter()
            .enumerate()
            .find_map(|(index, row)| Some((index, Columns::of_header(row)?)));
        rows.drain(..header.map_or(0, |(index, _)| index + 1));
        let columns = header.map_or(Columns::USUAL, |(_, columns)| columns);
        let known = rows
            .iter()
            .filter(|row| row.cells.len() > 1 && entry_of(game, row, columns.sound).is_some())
            .count();
        ((header.is_some(), known), (columns, rows))
    });
    readings
        .into_iter()
        .max_by_key(|&(worth, _)| worth)
        .map_or((Columns::USUAL, Vec::new()), |(_, table)| table)
}

/// In the album's order: by the column for that if there is one, and otherwise as the rows are.
pub fn read<'a>(path: &Path, game: &'a Game) -> Result<Vec<Title<'a>>> {
    let name = path.display();
    let bytes = std::fs::metadata(path).with_context(|| name.to_string())?.len();
    ensure!(bytes <= MOST_BYTES, "{name}: it is too large for a list of titles");
    let data = std::fs::read(path).with_context(|| name.to_string())?;
    ensure!(
        !data.starts_with(b"PK\x03\x04"),
        "{name}: it is a spreadsheet's own file; save it as CSV"
    );
    let (columns, rows) = table(&decode_text(&data), game);

    let mut titles: Vec<(f64, Title)> = Vec::new();
    for row in rows {
        let place = format!("{name}, line {}", row.line);
        let id = row.cell(Some(columns.sound));
        let Some(entry) = entry_of(game, &row, columns.sound) else {
            say(format_args!(
                "warning: {place}: {} has no sound \"{id}\", so the line is left out",
                game.name()
            ));
            continue;
        };
        if titles.iter().any(|(_, known)| known.entry.id == entry.id) {
            say(format_args!(
                "warning: {place}: sound {id} has a line already, so this one is left out"
            ));
            continue;
        }
        let order = match row.cell(columns.order).replace(',', ".").as_str() {
            "" => f64::MAX,
            text => text.parse().ok().with_context(|| {
                format!("{place}: its place in the order, \"{text}\", is not a number")
            })?,
        };
        titles.push((
            order,
            Title { entry, title: row.cell(columns.title), composer: row.cell(columns.composer) },
        ));
    }
    if titles.is_empty() {
        bail!(
            "{name}: no line names a sound of {}; it needs columns headed sound and title, as `list --titles` writes",
            game.name()
        );
    }
    titles.sort_by(|(one, _), (other, _)| one.total_cmp(other));
    Ok(titles.into_iter().map(|(_, title)| title).collect())
}

/// A row for each piece of music.
pub fn write(game: &Game, path: &Path, overwrite: bool) -> Result<()> {
    let is_tsv = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tsv"));
    // With a byte-order mark, Excel reads it as UTF-8.
    let mut table = csv::WriterBuilder::new()
        .delimiter(if is_tsv { b'\t' } else { b',' })
        .from_writer("\u{FEFF}".as_bytes().to_vec());
    table.write_record(["sound", "title", "composer", "length"])?;
    let music: Vec<&Entry> =
        game.sounds().iter().filter(|entry| survey::is_music(game, entry)).collect();
    for entry in &music {
        let guard = if entry.name.trim_start().starts_with(FORMULA_STARTS) { "'" } else { "" };
        table.write_record([
            &entry.id,
            &format!("{guard}{}", entry.name.trim_start()),
            "",
            &clock(entry.seconds),
        ])?;
    }
    write_whole(path, &table.into_inner()?, overwrite)?;
    say(format_args!("{} pieces of music of {} -> {}", music.len(), game.name(), path.display()));
    Ok(())
}
