package io.evenkeel.cli.internal.input;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.HexFormat;
import java.util.Optional;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** An input's bytes as they are stored, and the way to unpack them. */
final class InputBytes extends FilterInputStream {
  private static final int BUFFER = 1 << 16;

  private @Nullable InputStream gzip;

  InputBytes(InputStream in) {
    super(in);
  }

  /** The content, unpacked if it is gzip, whatever the file is called. */
  InputStream unpacked(InputOrigin origin) throws IOException {
    PushbackInputStream content = new PushbackInputStream(this, BinaryFormats.START_BYTES);
    byte[] start = peek(content);
    if (HexFormat.of().formatHex(start).startsWith("1f8b")) {
      gzip = new GZIPInputStream(content, BUFFER);
      content = new PushbackInputStream(gzip, BinaryFormats.START_BYTES);
      start = peek(content);
    }
    Optional<String> binary = BinaryFormats.describe(start);
    if (binary.isPresent()) {
      throw origin.error("this is " + binary.get());
    }
    return content;
  }

  private static byte[] peek(PushbackInputStream in) throws IOException {
    byte[] start = in.readNBytes(BinaryFormats.START_BYTES);
    in.unread(start);
    return start;
  }

  /** Never 0, or gzip would take a pause in a pipe between two members for the end. */
  @Override
  public int available() {
    return 1;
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
