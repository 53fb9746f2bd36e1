package io.evenkeel.cli.internal.input;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Names a file that is not text by its first bytes. Read as text, it would give nonsense. */
final class BinaryFormats {
  /** Enough to reach the mark of a tar archive. */
  static final int START_BYTES = 512;

  private static final String UNPACK = "; unpack it, or use gzip";
  private static final String EXPORT = "; export it as CSV or JSON Lines";
  private static final List<Mark> MARKS =
      List.of(
          new Mark("PK\\x03\\x04", "a zip archive or a workbook; unpack it, or save it as CSV"),
          new Mark("\\xd0\\xcf\\x11\\xe0", "an Excel workbook; save it as CSV"),
          new Mark("7z\\xbc\\xaf", "a 7z archive" + UNPACK),
          new Mark("Rar!\\x1a", "a RAR archive" + UNPACK),
          new Mark(".{257}ustar(\\x00|  \\x00)", "a tar archive; unpack it"),
          new Mark(
              "\\x28\\xb5\\x2f\\xfd|[\\x50-\\x5f]\\x2a\\x4d\\x18", "compressed with zstd" + UNPACK),
          new Mark("\\xfd7zX", "compressed with xz" + UNPACK),
          new Mark("\\x5d\\x00\\x00[^\\x00]?\\x00.{0,2}\\xff{8}", "compressed with lzma" + UNPACK),
          new Mark("LZIP\\x01", "compressed with lzip" + UNPACK),
          new Mark("BZh[1-9](1AY&SY|\\x17)", "compressed with bzip2" + UNPACK),
          new Mark(
              "\\x04\\x22\\x4d\\x18|\\x02\\x21\\x4c\\x18|LZ4Block", "compressed with lz4" + UNPACK),
          new Mark("\\xff\\x06\\x00\\x00sNaPpY|\\x82SNAPPY", "compressed with Snappy" + UNPACK),
          new Mark("\\x89LZO", "compressed with lzop" + UNPACK),
          new Mark("\\x1f\\x9d", "compressed with compress" + UNPACK),
          new Mark("\\x78[\\x01\\x9c\\xda].*[\\x01-\\x08]", "compressed with zlib" + UNPACK),
          new Mark("\\x1f\\x8b", "compressed with gzip twice; unpack it once"),
          new Mark("PAR1", "a Parquet file" + EXPORT),
          new Mark("Obj\\x01", "an Avro file" + EXPORT),
          new Mark("ORC.{0,8}[\\x00-\\x08]", "an ORC file" + EXPORT),
          new Mark("ARROW1\\x00|FEA1\\x00", "an Arrow or Feather file" + EXPORT),
          new Mark("SEQ[\\x04-\\x06]", "a Hadoop sequence file" + EXPORT),
          new Mark("SQLite format 3\\x00", "an SQLite database" + EXPORT),
          new Mark("\\x89HDF", "an HDF5 file" + EXPORT),
          new Mark(
              "\\xd4\\xc3\\xb2\\xa1|\\xa1\\xb2\\xc3\\xd4|\\n\\r\\r\\n.{4}\\x4d\\x3c",
              "a packet capture" + EXPORT),
          new Mark("%PDF-", "a PDF document" + EXPORT));

  private record Mark(Pattern start, String meaning) {
    Mark(String start, String meaning) {
      this(Pattern.compile(start, Pattern.DOTALL), meaning);
    }
  }

  private BinaryFormats() {}

  /** What the file is and what to do about it, to follow "this is". */
  static Optional<String> describe(byte[] start) {
    String bytes = new String(start, StandardCharsets.ISO_8859_1);
    return MARKS.stream()
        .filter(mark -> mark.start().matcher(bytes).lookingAt())
        .map(Mark::meaning)
        .findFirst();
  }
}
