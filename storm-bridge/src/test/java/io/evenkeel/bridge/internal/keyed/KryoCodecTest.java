package io.evenkeel.bridge.internal.keyed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class KryoCodecTest {
  private final KryoCodec<Object> codec = new KryoCodec<>(Map.of());

  private record Trade(String symbol, BigDecimal price, Instant at, UUID id) {}

  private static final class Book {
    final Deque<Trade> trades = new ArrayDeque<>();
    final Map<String, AtomicLong> volume = new TreeMap<>();
    final List<String> tags;
    final Book self = this;

    Book(List<String> tags) {
      this.tags = tags;
    }
  }

  private static final class Totals extends HashMap<String, Long> {
    long sum;
  }

  private static final class Compact implements Serializable {
    transient int[] data = {1, 2};

    private void writeObject(ObjectOutputStream out) throws IOException {
      out.writeObject(data);
    }
  }

  @Test
  void ordinaryClassesNeedNoRegistration() {
    Book book = new Book(List.of("a"));
    book.trades.add(new Trade("X", BigDecimal.TEN, Instant.EPOCH, new UUID(1, 2)));
    book.volume.put("X", new AtomicLong(5));

    Book copy = (Book) codec.decode(codec.encode(book));

    assertThat(copy).usingRecursiveComparison().isEqualTo(book);
    assertThat(copy.self).isSameAs(copy);
  }

  @Test
  void aCollectionWhoseOwnFieldsWouldBeDroppedIsRefused() {
    assertThatThrownBy(() -> codec.encode(new Totals())).hasMessageContaining("fields of its own");
  }

  @Test
  void transientFieldsThatAClassWritesByHandAreKept() {
    assertThat(((Compact) codec.decode(codec.encode(new Compact()))).data).containsExactly(1, 2);
  }
}
