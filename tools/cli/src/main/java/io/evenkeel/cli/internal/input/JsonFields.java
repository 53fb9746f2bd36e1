package io.evenkeel.cli.internal.input;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Picks the requested columns out of one JSON object. A field is a column, and {@code a.b} is the
 * field {@code b} of {@code a}, which is an object or a string that holds one.
 */
final class JsonFields {
  private static final int MAX_REMEMBERED_NAMES = 1000;
  private static final int LOOSE = 1;
  private static final int EXACT = 2;

  private final JsonFactory factory;
  private final RequestedColumns columns;
  private final InputOrigin origin;
  private final InputOptions options;
  private final boolean nested;
  private final Map<String, Match> matchesByName = new HashMap<>();
  private final List<String> names = new ArrayList<>();
  private final int[] found;
  private final String[] values;
  private long line;
  private long start;

  /** How well a field's name matches each column, and whether a column lies inside the field. */
  private static final class Match {
    final int[] quality;
    boolean holdsColumn;

    Match(int columns) {
      quality = new int[columns];
    }
  }

  JsonFields(RequestedColumns columns, InputOrigin origin, InputOptions options) {
    this.factory =
        JsonFactory.builder()
            .streamReadConstraints(
                StreamReadConstraints.builder().maxStringLength(options.maxRow).build())
            .build();
    this.columns = columns;
    this.origin = origin;
    this.options = options;
    this.nested = columns.names().stream().anyMatch(name -> name.contains("."));
    this.found = new int[columns.names().size()];
    this.values = new String[found.length];
  }

  JsonParser parser(Reader text) throws IOException {
    return factory.createParser(text);
  }

  /** Reads the object that the parser has just entered. */
  void read(JsonParser json, long line) throws IOException {
    reset(line);
    start = json.currentTokenLocation().getCharOffset();
    readObject(json, "");
    checkLength(json);
  }

  /** Reads a cell, and puts the prefix before its fields' names. Other text than JSON has none. */
  void read(String cell, String prefix, long line) {
    reset(line);
    start = 0;
    readEmbedded(cell, prefix);
  }

  /** The column's value in what was read last, or null if it was not there. */
  @Nullable String value(int column) {
    return found[column] > 0 ? values[column] : null;
  }

  /** Gives the row that value, or marks it as absent. */
  void fill(RawRow row, int column) {
    if (found[column] > 0) {
      row.cells[column] = values[column];
    } else if (columns.isRequired(column)) {
      row.markAbsent(column, names);
    }
  }

  List<String> names() {
    return names;
  }

  private void reset(long line) {
    this.line = line;
    Arrays.fill(found, 0);
    names.clear();
  }

  private void readEmbedded(String text, String prefix) {
    int[] before = found.clone();
    try (JsonParser json = factory.createParser(text)) {
      if (text.stripLeading().startsWith("{") && json.nextToken() == JsonToken.START_OBJECT) {
        readObject(json, prefix);
      }
    } catch (JsonProcessingException e) {
      // A topic may hold any message. The row then counts among those that lack the field.
      System.arraycopy(before, 0, found, 0, found.length);
    } catch (IOException e) {
      throw origin.unreadable(e);
    }
  }

  private void readObject(JsonParser json, String prefix) throws IOException {
    for (String field = json.nextFieldName(); field != null; field = json.nextFieldName()) {
      String name = prefix.isEmpty() ? field : prefix + field;
      JsonToken value = json.nextToken();
      names.add(name);
      Match match = match(name);
      for (int column = 0; column < found.length; column++) {
        if (match.quality[column] > 0 && match.quality[column] >= found[column]) {
          values[column] = cell(json, column, match.quality[column]);
        }
      }
      if (nested && value == JsonToken.START_OBJECT) {
        readObject(json, name + ".");
      } else if (match.holdsColumn && value == JsonToken.VALUE_STRING) {
        readEmbedded(json.getText(), name + ".");
      } else {
        skip(json, value);
      }
    }
  }

  private String cell(JsonParser json, int column, int quality) throws IOException {
    if (quality == found[column]) {
      throw origin.error(line, "two fields are called " + columns.quoted(column));
    } else if (json.currentToken().isStructStart()) {
      throw origin.error(
          line,
          columns.quoted(column) + " holds an object or array; name a field in an object as a.b");
    }
    found[column] = quality;
    // A number keeps its spelling, so 1.50 and 1.5 are two keys, as they are in CSV.
    return json.currentToken() == JsonToken.VALUE_NULL ? "" : json.getText();
  }

  /** Token by token, so that a row without end is refused while it is being read. */
  private void skip(JsonParser json, JsonToken value) throws IOException {
    int depth = value.isStructStart() ? 1 : 0;
    if (value == JsonToken.VALUE_STRING) {
      json.finishToken();
    }
    while (depth > 0) {
      JsonToken token = json.nextToken();
      json.finishToken();
      depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
      checkLength(json);
    }
    checkLength(json);
  }

  private void checkLength(JsonParser json) {
    if (json.currentLocation().getCharOffset() - start > options.maxRow) {
      throw origin.error(line, options.rowTooLong());
    }
  }

  private Match match(String field) {
    Match match = matchesByName.get(field);
    if (match == null) {
      match = new Match(found.length);
      String loose = RequestedColumns.loose(field);
      for (int column = 0; column < found.length; column++) {
        String name = columns.names().get(column);
        String looseName = RequestedColumns.loose(name);
        match.quality[column] = name.equals(field) ? EXACT : looseName.equals(loose) ? LOOSE : 0;
        match.holdsColumn |= looseName.startsWith(loose + ".");
      }
      if (matchesByName.size() < MAX_REMEMBERED_NAMES) {
        matchesByName.put(field, match);
      }
    }
    return match;
  }
}
