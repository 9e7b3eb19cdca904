// A line a few pixels long is one square point, which costs less than a ribbon.
in vec3 start;
in vec3 stop;
in vec3 normal;
in vec4 colour;
in float width;

uniform vec2 pixels;

flat out vec4 ink;
flat out vec4 middleAndWay;
flat out vec2 halves;     // of its length and its width

void main() {
  vec3 a = (X_CW * vec4(start, 1.0)).xyz, b = (X_CW * vec4(stop, 1.0)).xyz;
  vec4 from = projection * vec4(a, 1.0), to = projection * vec4(b, 1.0);
  vec3 p_C = 0.5 * (a + b), toEye = towardsEye(p_C);
  vec2 along = 0.5 * (to.xy / to.w - from.xy / from.w) * pixels;
  float reach = sqrt(dot(along, along) + 1e-12);

  float pixelSize = (from.w + to.w) / (projection[1][1] * pixels.y);
  gl_Position = projected(p_C + toEye * pixelSize * (1.0 + width));
  middleAndWay = vec4(0.5 * (gl_Position.xy / gl_Position.w + 1.0) * pixels, along / reach);
  halves = 0.5 * vec2(reach, width);
  vec2 sides = abs(along) + (width + 1.0) * abs(middleAndWay.wz);
  gl_PointSize = max(sides.x, sides.y);
  ink = inked(colour, mat3(X_CW) * normal, toEye);
}
