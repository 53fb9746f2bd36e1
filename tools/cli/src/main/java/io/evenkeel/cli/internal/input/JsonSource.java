package io.evenkeel.cli.internal.input;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import io.evenkeel.common.internal.console.TerminalText;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * JSON objects, one after another or in one array. A field is a column, and {@code a.b} is the
 * field {@code b} of the object {@code a}. The first object decides which optional columns there
 * are.
 */
final class JsonSource implements RowSource {
  private static final int MAX_REMEMBERED_NAMES = 1000;
  private static final int LOOSE = 1;
  private static final int EXACT = 2;

  private final JsonParser json;
  private final RequestedColumns columns;
  private final InputOrigin origin;
  private final InputOptions options;
  private final boolean nested;
  private final Map<String, int[]> matchesByName = new HashMap<>();
  private final List<String> fields = new ArrayList<>();
  private final int[] found;
  private final int[] foundInFirst;
  private @Nullable RawRow first;
  private boolean inArray;
  private long line;
  private long rowStart;

  JsonSource(Reader text, RequestedColumns columns, InputOrigin origin, InputOptions options)
      throws IOException {
    StreamReadConstraints limits =
        StreamReadConstraints.builder().maxStringLength(options.maxRow).build();
    this.columns = columns;
    this.origin = origin;
    this.options = options;
    this.json = JsonFactory.builder().streamReadConstraints(limits).build().createParser(text);
    this.nested = columns.names().stream().anyMatch(name -> name.contains("."));
    this.found = new int[columns.names().size()];
    this.first = read();
    this.foundInFirst = found.clone();
  }

  @Override
  public boolean has(int column) {
    return columns.isRequired(column) || foundInFirst[column] > 0;
  }

  @Override
  public @Nullable RawRow next() throws IOException {
    RawRow row = first != null ? first : read();
    first = null;
    for (int column = 0; row != null && column < found.length; column++) {
      if (found[column] > 0 && !has(column)) {
        throw origin.error(line, name(column) + " is here but not in the first row");
      }
    }
    return row;
  }

  private @Nullable RawRow read() throws IOException {
    line = 0;
    try {
      JsonToken token = json.nextToken();
      while (token == (inArray ? JsonToken.END_ARRAY : JsonToken.START_ARRAY)) {
        inArray = !inArray;
        token = json.nextToken();
      }
      if (token == null) {
        return null;
      }
      line = json.currentTokenLocation().getLineNr();
      rowStart = json.currentTokenLocation().getCharOffset();
      if (token != JsonToken.START_OBJECT) {
        throw origin.error(line, "a row must be a JSON object, such as {\"key\": \"a\"}");
      }
      return readRow();
    } catch (StreamConstraintsException e) {
      boolean tooLong = e.getOriginalMessage().startsWith("String value length");
      throw origin.error(lineOfError(), tooLong ? options.rowTooLong() : problem(e));
    } catch (JsonProcessingException e) {
      throw origin.error(lineOfError(), "not valid JSON: " + problem(e));
    }
  }

  /** Without the parser's asides in brackets, which speak of its own settings. */
  private static String problem(JsonProcessingException e) {
    return e.getOriginalMessage()
        .replaceFirst("(?s)( \\(start marker| \\(for \\w+ starting|, from `|: enable `).*", "");
  }

  private long lineOfError() {
    return line > 0 ? line : json.currentLocation().getLineNr();
  }

  private RawRow readRow() throws IOException {
    RawRow row = new RawRow(line, found.length);
    Arrays.fill(found, 0);
    fields.clear();
    readObject("", row);
    checkLength();
    for (int column = 0; column < columns.requiredCount(); column++) {
      if (found[column] == 0) {
        throw origin.error(
            line, RequestedColumns.noSuchColumn(columns.names().get(column), fields));
      }
    }
    return row;
  }

  private void readObject(String prefix, RawRow row) throws IOException {
    for (String field = json.nextFieldName(); field != null; field = json.nextFieldName()) {
      String name = prefix.isEmpty() ? field : prefix + field;
      JsonToken value = json.nextToken();
      fields.add(name);
      int[] matches = matches(name);
      for (int column = 0; column < matches.length; column++) {
        if (matches[column] > 0 && matches[column] >= found[column]) {
          row.cells[column] = cell(column, value, matches[column]);
        }
      }
      if (nested && value == JsonToken.START_OBJECT) {
        readObject(name + ".", row);
      } else {
        skip(value);
      }
    }
  }

  private String cell(int column, JsonToken value, int match) throws IOException {
    if (match == found[column]) {
      throw origin.error(line, "two fields are called " + name(column));
    } else if (value.isStructStart()) {
      throw origin.error(
          line, name(column) + " holds an object or array; name a field in an object as a.b");
    }
    found[column] = match;
    // A number keeps its spelling, so 1.50 and 1.5 are two keys, as they are in CSV.
    return value == JsonToken.VALUE_NULL ? "" : json.getText();
  }

  /** Token by token, so that a row without end is refused while it is being read. */
  private void skip(JsonToken value) throws IOException {
    int depth = value.isStructStart() ? 1 : 0;
    if (value == JsonToken.VALUE_STRING) {
      json.finishToken();
    }
    while (depth > 0) {
      JsonToken token = json.nextToken();
      json.finishToken();
      depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
      checkLength();
    }
    checkLength();
  }

  private void checkLength() {
    if (json.currentLocation().getCharOffset() - rowStart > options.maxRow) {
      throw origin.error(line, options.rowTooLong());
    }
  }

  /** How well a field's name matches each column. */
  private int[] matches(String field) {
    int[] matches = matchesByName.get(field);
    if (matches == null) {
      String loose = RequestedColumns.loose(field);
      matches =
          columns.names().stream()
              .mapToInt(
                  name ->
                      name.equals(field)
                          ? EXACT
                          : RequestedColumns.loose(name).equals(loose) ? LOOSE : 0)
              .toArray();
      if (matchesByName.size() < MAX_REMEMBERED_NAMES) {
        matchesByName.put(field, matches);
      }
    }
    return matches;
  }

  private String name(int column) {
    return TerminalText.quote(columns.names().get(column));
  }
}
