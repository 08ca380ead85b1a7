namespace AoiMonteCarlo.Storage.Files;

/// <summary>Which file a path names.</summary>
internal static class FilePaths
{
    // The limit of Linux, past which it takes the links for a loop.
    private const int MostLinks = 40;

    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    // Windows and macOS ignore case unless a disk is set up otherwise.
    private static readonly StringComparison Comparison = OperatingSystem.IsLinux()
        ? StringComparison.Ordinal
        : StringComparison.OrdinalIgnoreCase;

    public static string FolderOf(string path) => Path.GetDirectoryName(Path.GetFullPath(path))!;

    /// <summary>.NET's own test also counts a link that leads nowhere.</summary>
    public static bool Exists(string path) => File.Exists(ThroughLink(path));

    public static bool Same(string one, string other) => string.Equals(Real(one), Real(other), Comparison);

    /// <summary>The file that a symbolic link leads to, which need not exist. Any other path stays as typed.</summary>
    public static string ThroughLink(string path) => new FileInfo(path).LinkTarget is null ? path : Real(path);

    /// <summary>
    /// The full path with every link followed. .NET's own goes wrong at a ".." that comes after a link.
    /// </summary>
    private static string Real(string path)
    {
        string real = "";
        Stack<string> parts = [];
        Follow(Path.GetFullPath(path));
        int links = 0;
        while (parts.TryPop(out string? part))
        {
            string next = Path.GetFullPath(Path.Join(real, part));
            if (new FileInfo(next).LinkTarget is not string target)
            {
                real = next;
                continue;
            }
            links++;
            if (links > MostLinks)
                throw new ExperimentException($"'{path}' is a loop of symbolic links.");
            Follow(target);
        }
        return real;

        void Follow(string target)
        {
            string root = Path.GetPathRoot(target)!;
            if (root.Length > 0)
                real = root;
            string[] steps = target[root.Length..].Split(Separators, StringSplitOptions.RemoveEmptyEntries);
            foreach (string step in steps.Reverse())
                parts.Push(step);
        }
    }
}
