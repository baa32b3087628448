"""The names of Z3's module that Conifer has nothing for. Each says so when it is used."""
from __future__ import annotations

from ._native import ConiferError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import NoReturn

_NAMES = {
    "strings, sequences or regular expressions": """AllChar CharFromBv CharIsDigit CharRef CharSort
        CharSortRef CharToBv CharToInt CharVal Complement Contains Diff Empty Full InRe IndexOf
        IntToStr Intersect LastIndexOf Length Loop Option Plus PrefixOf Range Re ReRef ReSort
        ReSortRef Replace SeqFoldLeft SeqFoldLeftI SeqMap SeqMapI SeqRef SeqSort SeqSortRef Star
        StrFromCode StrToCode StrToInt String StringSort StringVal Strings SubSeq SubString
        SuffixOf Union Unit""",
    "floating-point numbers": """FP FPNumRef FPRMRef FPRMSortRef FPRef FPSort FPSortRef FPVal FPs
        Float128 Float16 Float32 Float64 FloatDouble FloatHalf FloatQuadruple FloatSingle RNA RNE
        RTN RTP RTZ RoundNearestTiesToAway RoundNearestTiesToEven RoundTowardNegative
        RoundTowardPositive RoundTowardZero fpAbs fpAdd fpBVToFP fpDiv fpEQ fpFMA fpFP fpFPToFP
        fpGEQ fpGT fpInfinity fpIsInf fpIsNaN fpIsNegative fpIsNormal fpIsPositive fpIsSubnormal
        fpIsZero fpLEQ fpLT fpMax fpMin fpMinusInfinity fpMinusZero fpMul fpNEQ fpNaN fpNeg
        fpPlusInfinity fpPlusZero fpRealToFP fpRem fpRoundToIntegral fpSignedToFP fpSqrt fpSub
        fpToFP fpToFPUnsigned fpToIEEEBV fpToReal fpToSBV fpToUBV fpUnsignedToFP fpZero
        get_default_fp_sort get_default_rounding_mode get_fpa_pretty set_default_fp_sort
        set_default_rounding_mode set_fpa_pretty""",
    "operators on whole arrays or sets": """AsArray Default Ext IsSubset Map SetComplement
        SetDifference SetIntersect SetUnion get_as_array_func get_map_func FiniteSetDifference
        FiniteSetEmpty FiniteSetFilter FiniteSetIntersect FiniteSetMap FiniteSetMember
        FiniteSetRange FiniteSetRef FiniteSetSize FiniteSetSort FiniteSetSortRef FiniteSetSubset
        FiniteSetUnion In Singleton is_finite_set is_finite_set_sort""",
    "Horn clauses or Datalog": """FiniteDomainNumRef FiniteDomainRef FiniteDomainSort
        FiniteDomainSortRef FiniteDomainVal Fixedpoint""",
    "special relations": """LinearOrder PartialOrder PiecewiseLinearOrder TransitiveClosure
        TreeOrder""",
    "simplifiers": "Simplifier num_simplifiers simplifier_description simplifier_name",
    "callbacks from its search": "OnClause PropagateFunction UserPropagateBase",
    "sort variables in Python": "CreatePolymorphicDatatype DeclareTypeVar TypeVarRef",
    "counterpart": """AstMap Model ParamDescrsRef ParamsRef ParserContext append_log args2params
        deserialize disable_trace enable_trace get_ctx in_html_mode open_log set_html_mode
        simplify_param_descrs substitute_funs to_symbol WithParams
        probe_description tactic_description""",
}


class _Lacking:
    def __init__(self, name: str, what: str) -> None:
        self._message = f"{name} is not supported: Conifer has no {what}"

    def __call__(self, *arguments: object, **keywords: object) -> NoReturn:
        raise ConiferError(self._message)

    def __mro_entries__(self, bases: object) -> NoReturn:
        self()

    def __getattr__(self, name: str) -> NoReturn:
        if name.startswith("_"):
            raise AttributeError(name)
        self()

    def __instancecheck__(self, instance: object) -> bool:
        return False

    def __repr__(self) -> str:
        return f"<{self._message}>"


LACKING = {name: _Lacking(name, what) for what, names in _NAMES.items() for name in names.split()}
