package io.evenkeel.cli.internal.input;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import java.io.IOException;
import java.io.Reader;
import org.jspecify.annotations.Nullable;

/**
 * JSON objects, one after another or in one array. The first decides which optional columns there
 * are.
 */
final class JsonSource implements RowSource {

  private final JsonParser json;
  private final RequestedColumns columns;
  private final InputOrigin origin;
  private final InputOptions options;
  private final JsonFields fields;
  private final boolean[] foundInFirst;
  private @Nullable RawRow first;
  private boolean inArray;
  private long line;
  private long previousLine;

  JsonSource(Reader text, RequestedColumns columns, InputOrigin origin, InputOptions options)
      throws IOException {

    this.columns = columns;
    this.origin = origin;
    this.options = options;
    this.fields = new JsonFields(columns, origin, options);
    this.json = fields.parser(text);
    this.foundInFirst = new boolean[columns.names().size()];
    this.first = read();
    for (int column = 0; column < foundInFirst.length; column++) {
      foundInFirst[column] = fields.value(column) != null;
    }
  }

  @Override
  public boolean has(int column) {
    return columns.isRequired(column) || foundInFirst[column];
  }

  @Override
  public @Nullable RawRow next() throws IOException {
    RawRow row = first != null ? first : read();
    first = null;
    for (int column = 0; row != null && column < foundInFirst.length; column++) {
      if (fields.value(column) != null && !has(column)) {
        throw origin.error(line, columns.quoted(column) + " is here but not in the first row");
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
    if (!inArray && line == previousLine) {
      origin.warn(
          line, "each object on this line is a row; for a key and a value, use --no-header");
    }
    previousLine = line;
    fields.read(json, line);
    RawRow row = new RawRow(line, foundInFirst.length);
    for (int column = 0; column < foundInFirst.length; column++) {
      fields.fill(row, column);
    }
    return row;
  }
}
