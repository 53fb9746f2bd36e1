package io.evenkeel.bridge.internal.codec;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.KryoSerializable;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.time.DayOfWeek;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A later submission's classes are had by editing names in the bytes: "Old…" becomes "New…", and no
 * class is called "Lost…".
 */
class RemovedFieldsTest {
  private static final String NESTED = "Test$";

  static final class OldState {
    Object a;
    Object extra;
    Object z;

    OldState(Object a, Object extra, Object z) {
      this.a = a;
      this.extra = extra;
      this.z = z;
    }
  }

  static final class NewState {
    Object a;
    Object z;
  }

  record OldRecord(Object extra, String z) {}

  record NewRecord(String z) {}

  interface Shape {}

  static final class GoneBox implements Shape {
    String label = "box";
  }

  record GonePair(String left, long right) implements Shape, Comparable<GonePair> {
    @Override
    public int compareTo(GonePair other) {
      return Long.compare(right, other.right);
    }
  }

  enum GoneColour {
    RED,
    GREEN {}
  }

  static final class GoneList extends ArrayList<String> {
    int more = 3;
  }

  static final class GoneOrder implements Comparator<String>, Serializable {
    @Override
    public int compare(String one, String other) {
      return other.compareTo(one);
    }
  }

  static final class GoneRaw implements KryoSerializable {
    @Override
    public void write(Kryo kryo, Output out) {
      out.writeLong(0x0101010101010101L);
    }

    @Override
    public void read(Kryo kryo, Input in) {
      in.readLong();
    }
  }

  static final class Frame {
    final Shape shape = new GoneBox();
  }

  record Framed(Shape shape) {}

  static final class OldPlain {
    String a;
    long extra;
    Object more;
    long z;
  }

  static final class OldNames {
    String a = "first";
    List<String> extra = new ArrayList<>(List.of("x", "y"));
    long z = 7;
  }

  static final class OldTable {
    String a = "first";
    Map<String, Long> extra = new HashMap<>(Map.of("x", 1L));
    long z = 7;
  }

  static final class OldBoxed {
    String a = "first";
    GoneBox extra = new GoneBox();
    long z = 7;
  }

  static final class NewPlain {
    String a;
    long z;
  }

  static final class NewNames {
    String a;
    long z;
  }

  static final class NewTable {
    String a;
    long z;
  }

  static final class NewBoxed {
    String a;
    long z;
  }

  private final KryoCodec<Object> codec = new KryoCodec<>(Map.of());

  static Stream<Arguments> ofMissingClasses() {
    GoneList list = new GoneList();
    list.add("box");
    TreeSet<String> ordered = new TreeSet<>(new GoneOrder());
    ordered.add("a");
    List<GonePair> pairs = List.of(new GonePair("box", 1), new GonePair("b", 2));
    return Stream.of(
            new GoneBox(),
            pairs.get(0),
            GoneColour.RED,
            GoneColour.GREEN,
            GoneBox.class,
            list,
            ordered,
            pairs,
            new GoneBox[0],
            new GonePair[][] {{pairs.get(0), null}},
            new Shape[] {new GoneBox()},
            new ArrayList<>(pairs),
            new TreeSet<>(pairs),
            new PriorityQueue<>(pairs),
            new HashMap<>(Map.of(pairs.get(0), new GoneBox())),
            EnumSet.of(GoneColour.RED),
            new EnumMap<>(Map.of(GoneColour.RED, "box")),
            Optional.of(new GoneBox()),
            new Frame(),
            new Framed(new GoneBox()))
        .map(value -> Arguments.of(value));
  }

  @ParameterizedTest
  @MethodSource("ofMissingClasses")
  void aRemovedFieldIsSkippedThoughItsClassesAreGone(Object extra) {
    List<Object> after =
        new ArrayList<>(List.of("box", new HashMap<>(Map.of(1, 2)), DayOfWeek.MONDAY));

    NewState read = (NewState) later(codec.encode(new OldState("first", extra, after)));

    assertThat(read.a).isEqualTo("first");
    assertThat(read.z).isEqualTo(after);
    assertThat(later(codec.encode(new OldRecord(extra, "box")))).isEqualTo(new NewRecord("box"));
  }

  @ParameterizedTest
  @MethodSource("ofMissingClasses")
  void aMissingClassIsRefusedInAFieldThatStaysAlsoIfARemovedOneHadItFirst(Object kept) {
    for (OldState state : List.of(new OldState(kept, null, null), new OldState(null, kept, kept))) {
      assertThatThrownBy(() -> later(codec.encode(state))).hasMessageContaining("$Lost");
    }
    assertThat(codec.copy("the codec is still usable")).isEqualTo("the codec is still usable");
  }

  @Test
  void typedListsMapsAndObjectsCanBeRemoved() {
    for (Object old : List.of(new OldNames(), new OldTable(), new OldBoxed())) {
      assertKeptFields(later(codec.encode(old)));
    }
  }

  @Test
  void whatARemovedFieldSharedWithAnotherStays() {
    List<String> shared = new ArrayList<>(List.of("a"));

    NewState read =
        (NewState) later(codec.encode(new OldState(null, List.of(new GoneBox(), shared), shared)));

    assertThat(read.z).isEqualTo(shared);
  }

  @Test
  void aMissingClassThatWroteItselfCannotBeSkippedAndSaysSo() {
    assertThatThrownBy(() -> later(codec.encode(new OldState(null, new GoneRaw(), "z"))))
        .isInstanceOf(KryoException.class);
  }

  @Test
  void theFirstFormatLosesFieldsThatNameTheirClasses() throws IOException {
    assertKeptFields(later(released("OldPlain")));
  }

  @ParameterizedTest
  @ValueSource(strings = {"OldNames", "OldTable", "OldBoxed"})
  void theFirstFormatRefusesToLoseOthersUntilItIsWrittenAgain(String name) throws IOException {
    byte[] stored = released(name);

    assertThatThrownBy(() -> later(stored)).hasMessageContaining("put it back");

    assertKeptFields(later(codec.encode(codec.decode(stored))));
  }

  @Test
  void anOutlineNeedsNoneOfTheClasses() {
    byte[] bytes = codec.encode(new GonePair[] {new GonePair("a", 1)});
    byte[] nested = codec.encode(new OldState(GoneColour.RED, new GoneBox(), new byte[] {1}));

    assertThat(codec.outline(replace(bytes, "Gone", "Lost")))
        .isEqualTo(List.of(Map.of("left", "a", "right", 1L)));
    assertThat(codec.outline(replace(replace(nested, "Gone", "Lost"), "Old", "Not")))
        .isEqualTo(Map.of("a", "RED", "extra", Map.of("label", "box"), "z", "0x01"));
  }

  private static void assertKeptFields(Object state) {
    assertThat(state.getClass().getSimpleName()).startsWith("New");
    assertThat(state)
        .hasFieldOrPropertyWithValue("a", "first")
        .hasFieldOrPropertyWithValue("z", 7L);
  }

  private Object later(byte[] bytes) {
    return codec.decode(replace(replace(bytes, "Old", "New"), "Gone", "Lost"));
  }

  private static byte[] replace(byte[] bytes, String start, String other) {
    return new String(bytes, ISO_8859_1)
        .replace(NESTED + start, NESTED + other)
        .getBytes(ISO_8859_1);
  }

  /** As the release with format 1 wrote it. */
  private byte[] released(String name) throws IOException {
    try (InputStream in = getClass().getResourceAsStream("/removed-fields-format-1.txt")) {
      return new String(in.readAllBytes(), UTF_8)
          .lines()
          .map(line -> line.split(" "))
          .filter(words -> words[0].equals(name))
          .map(words -> HexFormat.of().parseHex(words[1]))
          .findFirst()
          .orElseThrow();
    }
  }
}
