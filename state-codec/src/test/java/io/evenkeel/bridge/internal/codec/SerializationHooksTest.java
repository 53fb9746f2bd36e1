package io.evenkeel.bridge.internal.codec;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.Externalizable;
import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectInputStream;
import java.io.ObjectOutput;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SerializationHooksTest {
  private final KryoCodec<Object> codec = new KryoCodec<>(Map.of());

  private static final class Plain {
    Object value;

    Plain(Object value) {
      this.value = value;
    }
  }

  /** As Joda's chronologies: its working parts are transient, and a stub stands in for it. */
  private static final class Zone implements Serializable {
    static final Map<String, Zone> KNOWN = new HashMap<>();
    final transient String id;

    Zone(String id) {
      this.id = id;
    }

    static Zone of(String id) {
      return KNOWN.computeIfAbsent(id, Zone::new);
    }

    private Object writeReplace() {
      return new Stub(id);
    }

    private record Stub(String id) implements Serializable {
      private Object readResolve() {
        return of(id);
      }
    }
  }

  private static final class Interned implements Serializable {
    private Object readResolve() {
      return "resolved";
    }
  }

  private static class Unserializable {
    final List<String> log = new ArrayList<>();
  }

  private static final class ByHand extends Unserializable implements Serializable {
    int kept = 3;
    transient Object payload;
    transient String text;
    transient boolean validated;

    private void writeObject(ObjectOutputStream out) throws IOException {
      out.defaultWriteObject();
      out.write(new byte[] {0, 0});
      out.writeShort(7);
      out.writeUTF("é");
      out.writeObject(payload);
      out.writeLong(1);
      out.writeObject("never read");
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      in.defaultReadObject();
      text = in.readInt() + in.readUTF();
      payload = in.readObject();
      in.registerValidation(() -> validated = true, 0);
    }
  }

  public static final class External implements Externalizable {
    Object value;

    @Override
    public void writeExternal(ObjectOutput out) throws IOException {
      out.writeObject(value);
    }

    @Override
    public void readExternal(ObjectInput in) throws IOException, ClassNotFoundException {
      value = List.of(in.readObject(), in.read());
    }
  }

  @Test
  void replacementsAreMadeInsideClassesThatAreNotSerializable() {
    Interned interned = new Interned();
    Plain copy =
        (Plain) codec.copy(new Plain(List.of(Zone.of("UTC"), Zone.of("UTC"), interned, interned)));

    assertThat(copy.value)
        .isEqualTo(List.of(Zone.of("UTC"), Zone.of("UTC"), "resolved", "resolved"));
  }

  @Test
  void whatAHookWritesIsPartOfTheSameGraph() {
    ByHand byHand = new ByHand();
    byHand.payload = new Plain(byHand);
    byHand.log.add("a");

    List<?> copy = (List<?>) codec.copy(List.of(byHand.payload, byHand, "never read"));

    ByHand read = (ByHand) copy.get(1);
    assertThat(read.payload).isSameAs(copy.get(0));
    assertThat(((Plain) read.payload).value).isSameAs(read);
    assertThat(List.of(read.kept, read.text, read.validated, read.log, copy.get(2)))
        .containsExactly(3, "7é", true, List.of("a"), "never read");
  }

  @Test
  void anExternalizableClassReadsItselfAndSeesWhereItsDataEnds() {
    External external = new External();
    external.value = "a";

    assertThat(((External) codec.copy(external)).value).isEqualTo(List.of("a", -1));
  }
}
