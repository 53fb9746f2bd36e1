package io.evenkeel.bridge.internal.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import com.github.benmanes.caffeine.cache.LoadingCache;
import com.github.benmanes.caffeine.cache.Scheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.storm.shade.com.google.common.base.Ticker;
import org.apache.storm.shade.com.google.common.cache.CacheBuilder;
import org.apache.storm.shade.com.google.common.cache.CacheLoader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A cache that moves after each call must answer, and tell its listener, as one that stays. */
class CacheSerializerTest {
  private static final Duration LIFE = Duration.ofSeconds(40);

  /** A task's own objects: a clock, and what a cache's listener has heard. */
  private static final class Task extends Ticker {
    final List<String> heard = new ArrayList<>();
    long nanos;

    @Override
    public long read() {
      return nanos;
    }

    CacheBuilder<Integer, Integer> guava() {
      return CacheBuilder.newBuilder()
          .ticker(this)
          .removalListener(gone -> hear(gone.getKey(), gone.getCause()));
    }

    Caffeine<Integer, Integer> caffeine() {
      return Caffeine.newBuilder()
          .executor(Runnable::run)
          .ticker(this::read)
          .removalListener((key, value, cause) -> hear(key, cause));
    }

    void hear(Object key, Object cause) {
      heard.add(key + " " + cause);
    }
  }

  static Stream<Arguments> caches() {
    return Stream.of(
        cache("Guava, plain", task -> task.guava().build().asMap()),
        cache("Guava, by size", task -> task.guava().maximumSize(7).build().asMap()),
        cache(
            "Guava, by weight",
            task -> task.guava().maximumWeight(45).weigher((key, value) -> key).build().asMap()),
        cache(
            "Guava, after writes",
            task -> task.guava().expireAfterWrite(LIFE).maximumSize(9).build().asMap()),
        cache("Guava, after reads", task -> task.guava().expireAfterAccess(LIFE).build().asMap()),
        cache("Caffeine, plain", task -> task.caffeine().build().asMap()),
        cache(
            "Caffeine, after writes",
            task -> task.caffeine().expireAfterWrite(LIFE).build().asMap()),
        cache(
            "Caffeine, after reads",
            task -> task.caffeine().expireAfterAccess(LIFE).maximumSize(99).build().asMap()),
        cache(
            "Caffeine, each its own",
            task ->
                task.caffeine()
                    .expireAfter(
                        Expiry.<Integer, Integer>creating(
                            (key, value) -> Duration.ofSeconds(5L * key + 3)))
                    .build()
                    .asMap()));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("caches")
  void movesChangeNothing(String name, Function<Task, Map<Integer, Integer>> create) {
    Task stays = new Task();
    Task moves = new Task();
    Map<Integer, Integer> plain = create.apply(stays);
    Map<Integer, Integer> moved = create.apply(moves);
    KryoCodec<Map<Integer, Integer>> codec =
        new KryoCodec<Map<Integer, Integer>>(Map.of(), List.of(moves)).withLambdasOf(moved);
    Random random = new Random(1);

    for (int step = 0; step < 300; step++) {
      int key = random.nextInt(14);
      if (random.nextBoolean()) {
        assertThat(moved.put(key, step)).isEqualTo(plain.put(key, step));
      } else {
        assertThat(moved.get(key)).isEqualTo(plain.get(key));
      }
      CacheSerializer.expire(plain);
      CacheSerializer.expire(moved);
      stays.nanos += TimeUnit.SECONDS.toNanos(2 * random.nextInt(4));
      moves.nanos = stays.nanos;
      byte[] bytes = codec.encode(moved);
      assertThat(codec.encode(moved)).isEqualTo(bytes);
      // As for a migration that aborts.
      codec.decode(bytes);
      moved = codec.decode(bytes);
      assertThat(moves.heard)
          .as("at step " + step)
          .containsExactlyInAnyOrderElementsOf(stays.heard);
      Stream.of(moves, stays).forEach(task -> task.heard.clear());
    }
    assertThat(new HashMap<>(moved)).isNotEmpty().isEqualTo(new HashMap<>(plain));
  }

  @Test
  void aLoadingCacheOfGuavasKeepsItsLoaderItsStatisticsAndItsMap() throws Exception {
    var cache =
        CacheBuilder.newBuilder()
            .recordStats()
            .expireAfterWrite(Duration.ofDays(1))
            .build(CacheLoader.from(String::length));
    cache.get("one");
    Object[] state = {cache, cache.asMap()};

    Object[] copy = new KryoCodec<Object[]>(Map.of()).withLambdasOf(state).copy(state);

    @SuppressWarnings("unchecked")
    var moved =
        (org.apache.storm.shade.com.google.common.cache.LoadingCache<String, Integer>) copy[0];
    assertThat(List.of(moved.get("one"), moved.get("three"))).containsExactly(3, 5);
    assertThat(List.of(moved.stats().hitCount(), moved.stats().missCount()))
        .containsExactly(1L, 2L);
    assertThat(copy[1]).isSameAs(moved.asMap());
  }

  @Test
  void aLoadingCacheOfCaffeinesKeepsItsLoaderItsBoundAndItsAges() {
    LoadingCache<String, Integer> cache =
        Caffeine.newBuilder()
            .recordStats()
            .maximumWeight(9)
            .<String, Integer>weigher((key, length) -> length)
            .expireAfterWrite(Duration.ofDays(1))
            .build(String::length);
    cache.get("one");
    Duration age = cache.policy().expireAfterWrite().orElseThrow().ageOf("one").orElseThrow();

    LoadingCache<String, Integer> moved =
        new KryoCodec<LoadingCache<String, Integer>>(Map.of()).withLambdasOf(cache).copy(cache);

    assertThat(moved.policy().expireAfterWrite().orElseThrow().ageOf("one").orElseThrow())
        .isBetween(age, Duration.ofHours(1));
    assertThat(List.of(moved.get("one"), moved.get("three"))).containsExactly(3, 5);
    assertThat(List.of(moved.stats().hitCount(), moved.stats().missCount()))
        .containsExactly(1L, 2L);
    moved.get("seven");
    assertThat(moved.policy().eviction().orElseThrow().weightedSize().orElseThrow())
        .isBetween(5L, 9L);
  }

  @Test
  void cachesThatOtherThreadsChangeOrThatCompareByIdentityAreRefused() {
    KryoCodec<Object> codec = new KryoCodec<>(Map.of());
    Cache<Object, Object> scheduled =
        Caffeine.newBuilder().expireAfterWrite(LIFE).scheduler(Scheduler.systemScheduler()).build();

    assertThatThrownBy(() -> codec.encode(scheduled)).hasMessageContaining("scheduler");
    assertThatThrownBy(() -> codec.encode(Caffeine.newBuilder().weakKeys().build()))
        .hasMessageContaining("weak keys");
    assertThatThrownBy(() -> codec.encode(Caffeine.newBuilder().buildAsync()))
        .hasMessageContaining("asynchronous");
    assertThatThrownBy(
            () -> codec.encode(Caffeine.newBuilder().maximumSize(1).buildAsync().synchronous()))
        .hasMessageContaining("asynchronous");
  }

  private static Arguments cache(String name, Function<Task, Map<Integer, Integer>> create) {
    return Arguments.of(name, create);
  }
}
