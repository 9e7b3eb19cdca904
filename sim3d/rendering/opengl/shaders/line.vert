// A line is a ribbon that faces the camera. Its four vertices are alike but for their numbers.
in vec3 start;
in vec3 stop;
in vec3 normal;           // of the faces beside it, or zero if it is not lit
in vec4 colour;
in float width;           // in pixels

uniform vec2 pixels;

flat out vec4 ink;
flat out float halfWidth;
out float across;

void main() {
  vec3 a = (X_CW * vec4(start, 1.0)).xyz, b = (X_CW * vec4(stop, 1.0)).xyz;
  vec4 from = projection * vec4(a, 1.0), to = projection * vec4(b, 1.0);
  bool atStop = (gl_VertexID & 2) != 0;
  vec3 p_C = atStop ? b : a, toEye = towardsEye(p_C);

  // It is brought a little nearer, so that its own faces do not hide it.
  float pixelSize = 2.0 * (atStop ? to.w : from.w) / (projection[1][1] * pixels.y);
  vec4 clip = projected(p_C + toEye * pixelSize * (1.0 + width));
  vec2 along = (to.xy / to.w - from.xy / from.w) * pixels;
  along *= inversesqrt(dot(along, along) + 1e-12);
  halfWidth = 0.5 * width;
  across = ((gl_VertexID & 1) == 0 ? 1.0 : -1.0) * (halfWidth + 0.5);
  vec2 offset = 2.0 * across * vec2(-along.y, along.x) / pixels;
  bool behind = min(from.w, to.w) <= 0.0;
  gl_Position = behind ? vec4(2.0, 2.0, 2.0, 1.0) : vec4(clip.xyz / clip.w + vec3(offset, 0.0), 1.0);

  ink = inked(colour, mat3(X_CW) * normal, toEye);
}
