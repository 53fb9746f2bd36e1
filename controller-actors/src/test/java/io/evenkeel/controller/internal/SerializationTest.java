package io.evenkeel.controller.internal;

import static org.assertj.core.api.Assertions.assertThat;

import akka.actor.testkit.typed.javadsl.ActorTestKit;
import akka.actor.typed.ActorRef;
import akka.serialization.Serialization;
import akka.serialization.SerializationExtension;
import akka.serialization.Serializer;
import akka.serialization.Serializers;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.typesafe.config.ConfigFactory;
import io.evenkeel.controller.internal.journal.LiveSettings;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.Frame;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Finds every actor message by its marker, so that a new one is tested without being listed. */
class SerializationTest {
  private static final ActorTestKit KIT =
      ActorTestKit.create(ConfigFactory.load(ConfigFactory.parseResources("evenkeel.conf")));

  /** Values that their types' constructors would refuse if they were made up. */
  private static final List<Object> SAMPLES =
      List.of(
          Key.of(List.of("a", 1)),
          Routing.initial(2),
          OperatorSettings.DEFAULTS,
          PlanSettings.DEFAULTS,
          new LiveSettings(PlanSettings.DEFAULTS, 1, LiveSettings.Mode.OBSERVE),
          new Fragment(1, 0, 1, new byte[] {1}),
          new Frame("0".repeat(32), 1, new Fragment(1, 0, 1, new byte[] {1})),
          KIT.createTestProbe().ref(),
          "text",
          new byte[] {1});

  @AfterAll
  static void stop() {
    KIT.shutdownTestKit();
  }

  static Stream<Class<?>> messages() {
    return Stream.concat(
        Stream.of(Frame.class),
        new ClassFileImporter()
            .importPackages("io.evenkeel.controller").stream()
                .map(JavaClass::reflect)
                .filter(type -> type.isRecord() && CborMessage.class.isAssignableFrom(type)));
  }

  @ParameterizedTest
  @MethodSource("messages")
  void aMessageSurvivesJackson(Class<?> type) throws Exception {
    Serialization serialization = SerializationExtension.get(KIT.system());
    Object message = sample(type);
    Serializer serializer = serialization.findSerializerFor(message);

    Object copy =
        serialization
            .deserialize(
                serialization.serialize(message).get(),
                serializer.identifier(),
                Serializers.manifestFor(serializer, message))
            .get();

    assertThat(serializer.getClass().getSimpleName()).isEqualTo("JacksonCborSerializer");
    assertThat(copy)
        .usingRecursiveComparison()
        .withEqualsForType(Object::equals, ActorRef.class)
        .isEqualTo(message);
  }

  /**
   * Nodes of two releases meet in a rolling upgrade, and name each message by its class. The list
   * leaves out what stays on one node: the controller's messages, a session's, and a coordinator's
   * to itself.
   */
  @Test
  void everyReleasedMessageKeepsItsClassName() throws IOException {
    List<String> released = Files.readAllLines(Path.of("src/test/resources/released-messages.txt"));

    assertThat(messages().map(Class::getName)).containsAll(released);
  }

  private static Object sample(Type generic) throws Exception {
    Class<?> type =
        (Class<?>) (generic instanceof ParameterizedType of ? of.getRawType() : generic);
    Optional<Object> given = SAMPLES.stream().filter(type::isInstance).findFirst();
    if (given.isPresent()) {
      return given.get();
    } else if (type == List.class) {
      return List.of(sample(((ParameterizedType) generic).getActualTypeArguments()[0]));
    } else if (type.isEnum()) {
      return type.getEnumConstants()[0];
    } else if (type.isSealed()) {
      return sample(type.getPermittedSubclasses()[0]);
    } else if (!type.isRecord()) {
      return Map.of("int", 1, "integer", 1, "long", 2L, "double", 0.5, "boolean", true)
          .get(type.getSimpleName().toLowerCase(Locale.ROOT));
    }
    List<Object> parts = new ArrayList<>();
    for (RecordComponent part : type.getRecordComponents()) {
      parts.add(sample(part.getGenericType()));
    }
    Constructor<?> constructor =
        type.getDeclaredConstructor(
            Arrays.stream(type.getRecordComponents())
                .map(RecordComponent::getType)
                .toArray(Class<?>[]::new));
    constructor.setAccessible(true);
    return constructor.newInstance(parts.toArray());
  }
}
