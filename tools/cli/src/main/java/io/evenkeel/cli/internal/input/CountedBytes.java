package io.evenkeel.cli.internal.input;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.HexFormat;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** An input's bytes as they are stored, counted for progress. */
final class CountedBytes extends FilterInputStream {
  private static final int BUFFER = 1 << 16;

  /** By their first four bytes. Read as text, these would give nonsense and no error. */
  private static final Map<String, String> NOT_TEXT =
      Map.of(
          "504b0304", "a zip archive or a workbook; unpack it, or save it as CSV",
          "d0cf11e0", "an Excel workbook; save it as CSV",
          "50415231", "a Parquet file; export it as CSV",
          "28b52ffd", "compressed with zstd; unpack it, or use gzip",
          "fd377a58", "compressed with xz; unpack it, or use gzip",
          "425a6839", "compressed with bzip2; unpack it, or use gzip");

  private final AtomicLong count = new AtomicLong();
  private @Nullable InputStream gzip;

  CountedBytes(InputStream in) {
    super(in);
  }

  long count() {
    return count.get();
  }

  /** The content, unpacked if it is gzip, whatever the file is called. */
  InputStream unpacked(InputOrigin origin) throws IOException {
    PushbackInputStream content = new PushbackInputStream(this, 4);
    byte[] start = content.readNBytes(4);
    content.unread(start);
    String magic = HexFormat.of().formatHex(start);
    if (NOT_TEXT.containsKey(magic)) {
      throw origin.error("this is " + NOT_TEXT.get(magic));
    } else if (!magic.startsWith("1f8b")) {
      return content;
    }
    gzip = new GZIPInputStream(content, BUFFER);
    return gzip;
  }

  /** Never 0, or gzip would take a pause in a pipe between two members for the end. */
  @Override
  public int available() {
    return 1;
  }

  @Override
  public int read() throws IOException {
    int value = in.read();
    count.addAndGet(value < 0 ? 0 : 1);
    return value;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    int read = in.read(bytes, offset, length);
    count.addAndGet(Math.max(read, 0));
    return read;
  }

  @Override
  public void close() throws IOException {
    InputStream unpacker = gzip;
    gzip = null;
    try (unpacker) {
      in.close();
    }
  }
}
