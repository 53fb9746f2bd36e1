package io.evenkeel.controller.internal.http;

import akka.http.javadsl.model.ContentTypes;
import akka.http.javadsl.model.HttpResponse;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.exc.UnrecognizedPropertyException;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads bodies strictly, since a misspelt {@code dryRun} must not move keys. */
final class JsonBodies {
  static final int MAX_DEPTH = 16;

  private static final ObjectMapper MAPPER =
      JsonMapper.builder(
              JsonFactory.builder()
                  .streamReadConstraints(
                      StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
                  .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                  .build())
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .enable(DeserializationFeature.FAIL_ON_NUMBERS_FOR_ENUMS)
          .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
          .disable(MapperFeature.ALLOW_COERCION_OF_SCALARS)
          .build();

  private JsonBodies() {}

  static HttpResponse response(int status, Object body) {
    try {
      return HttpResponse.create()
          .withStatus(status)
          .withEntity(ContentTypes.APPLICATION_JSON, MAPPER.writeValueAsBytes(body));
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** An empty body is an empty object. */
  static <T> T body(String text, Class<T> type) {
    T body = read(text.isBlank() ? "{}" : text, type);
    if (body == null) {
      throw new ApiException(400, "the body must be a JSON object");
    }
    return body;
  }

  static <T> @Nullable T read(String text, Class<T> type) {
    try {
      return MAPPER.readValue(text, type);
    } catch (UnrecognizedPropertyException e) {
      throw new ApiException(
          400, "unknown field '" + e.getPropertyName() + "': use " + e.getKnownPropertyIds());
    } catch (StreamConstraintsException e) {
      throw new ApiException(
          400, "the JSON nests over " + MAX_DEPTH + " deep, or a number is too long");
    } catch (JsonMappingException e) {
      throw new ApiException(400, explain(e, type));
    } catch (JsonProcessingException e) {
      throw new ApiException(400, "malformed JSON: " + e.getOriginalMessage());
    }
  }

  private static String explain(JsonMappingException wrong, Class<?> type) {
    if (wrong.getPath().isEmpty() || !type.isRecord()) {
      return "the JSON must be one " + (type.isRecord() ? "object" : "value");
    }
    String field = wrong.getPath().get(0).getFieldName();
    return Arrays.stream(type.getRecordComponents())
        .filter(component -> component.getName().equals(field))
        .findFirst()
        .map(component -> "'" + field + "' must be " + expectation(component.getType()))
        .orElse("unknown field '" + field + "'");
  }

  private static String expectation(Class<?> type) {
    if (type.isEnum()) {
      return "one of " + Arrays.toString(type.getEnumConstants());
    } else if (type == boolean.class) {
      return "true or false";
    } else if (type == String.class) {
      return "text";
    } else if (type == List.class) {
      return "a list of whole numbers";
    }
    return type == Double.class ? "a number" : "a whole number in range";
  }
}
