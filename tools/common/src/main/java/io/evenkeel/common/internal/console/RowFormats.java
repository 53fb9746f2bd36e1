package io.evenkeel.common.internal.console;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import de.siegmar.fastcsv.writer.QuoteStrategy;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The forms in which {@link OutFile} writes rows. */
final class RowFormats {
  private static final ObjectMapper JSON =
      new ObjectMapper().disable(SerializationFeature.FLUSH_AFTER_WRITE_VALUE);

  /** A spreadsheet may split at any of these, and a formula could start after the split. */
  private static final QuoteStrategy QUOTE_ANY_DELIMITER =
      new QuoteStrategy() {
        @Override
        public boolean quoteValue(int line, int column, String value) {
          return value.indexOf(';') >= 0 || value.indexOf('\t') >= 0 || value.indexOf(',') >= 0;
        }
      };

  private RowFormats() {}

  static void jsonLines(Writer writer, List<String> columns, Consumer<OutFile.RowSink> rows)
      throws IOException {
    try (JsonGenerator json = JSON.createGenerator(writer)) {
      json.setRootValueSeparator(null);
      rows.accept(cells -> writeObject(json, columns, cells));
    }
  }

  static void table(
      Writer writer, char delimiter, List<String> columns, Consumer<OutFile.RowSink> rows)
      throws IOException {
    try (CsvWriter csv =
        CsvWriter.builder()
            .fieldSeparator(delimiter)
            .lineDelimiter(LineDelimiter.LF)
            .quoteStrategy(QUOTE_ANY_DELIMITER)
            .build(writer)) {
      csv.writeRecord(columns);
      rows.accept(cells -> csv.writeRecord(Arrays.stream(cells).map(RowFormats::cell).toList()));
    }
  }

  private static void writeObject(
      JsonGenerator json, List<String> columns, @Nullable Object[] cells) {
    try {
      json.writeStartObject();
      for (int i = 0; i < columns.size(); i++) {
        json.writeFieldName(columns.get(i));
        if (cells[i] instanceof String text) {
          json.writeString(text);
        } else if (cells[i] instanceof Long || cells[i] instanceof Integer) {
          json.writeNumber(((Number) Objects.requireNonNull(cells[i])).longValue());
        } else {
          json.writeObject(cells[i]);
        }
      }
      json.writeEndObject();
      json.writeRaw('\n');
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String cell(@Nullable Object value) {
    if (value == null) {
      return "";
    } else if (value instanceof Number) {
      return value.toString();
    } else if (value instanceof List<?>) {
      return JSON.valueToTree(value).toString();
    }
    String text = value.toString();
    return couldBeFormula(text) ? "'" + text : text;
  }

  private static boolean couldBeFormula(String text) {
    String visible = text.stripLeading();
    return (!visible.isEmpty() && "=+-@＝＋－＠".indexOf(visible.charAt(0)) >= 0)
        || text.startsWith("\t")
        || text.startsWith("\r");
  }
}
