package io.evenkeel.project;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** That the lists notice each kind of break, and let additions pass. */
class ReleasedListTest {
  static class Released {
    public Released() {}

    public void run() {}
  }

  static class Grown {
    public Grown() {}

    public void run() {}

    public void stop() {}
  }

  static class Emptied {
    public Emptied() {}
  }

  static class Narrowed {
    public Narrowed() {}

    protected void run() {}
  }

  static final class Closed {
    public Closed() {}

    public void run() {}
  }

  abstract static class Demanding {
    public Demanding() {}

    public void run() {}

    protected abstract void stop();
  }

  @Test
  void aClassMayOnlyGrow() {
    assertThat(breachesOf(Grown.class)).isEmpty();
    assertThat(breachesOf(Emptied.class)).contains("lost: X has run(): void");
    assertThat(breachesOf(Narrowed.class)).containsExactly("lost: X has public run(): void");
    assertThat(breachesOf(Closed.class)).contains("lost: X can be extended");
    assertThat(breachesOf(Demanding.class)).contains("new: X requires stop()");
  }

  @Test
  void onlyWhatIsNewMayRequireMore() {
    assertThat(ReleasedList.breaches(Set.of("a", "a requires b"), Set.of("a", "c", "c requires d")))
        .isEmpty();
  }

  @Test
  void printedJsonMayOnlyGrow() {
    ObjectNode json = new ObjectMapper().createObjectNode().put("url", "a").put("more", 1);

    assertThatThrownBy(() -> ReleasedOutput.assertFields("controller", json))
        .hasMessageContaining("lost: controller: .journal");
    assertThatThrownBy(() -> ReleasedOutput.assertFields("controller", json.put("journal", 1)))
        .hasMessageContaining(".journal string, but is 1");
    assertThatCode(() -> ReleasedOutput.assertFields("controller", json.put("journal", "b")))
        .doesNotThrowAnyException();
  }

  private static List<String> breachesOf(Class<?> today) {
    return ReleasedList.breaches(factsOf(Released.class), factsOf(today));
  }

  private static Set<String> factsOf(Class<?> type) {
    return ApiSignatures.describe(type).stream()
        .map(fact -> ("X " + fact).strip())
        .collect(Collectors.toSet());
  }
}
